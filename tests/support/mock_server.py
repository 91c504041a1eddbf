"""An HTTP server on loopback that records what it is sent, and forwards nothing."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@contextmanager
def mock_server(status=502):
    """Its address, and the method, path and body of each request."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def record(self):
            requests.append((self.command, self.path, self.rfile.read(int(self.headers.get("Content-Length", 0)))))
            self.send_response(status)
            self.end_headers()

        do_GET = do_POST = do_CONNECT = record

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", requests
        finally:
            server.shutdown()

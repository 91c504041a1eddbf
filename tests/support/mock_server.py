"""An HTTP server on loopback that records what it is sent, and forwards nothing."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@contextmanager
def mock_server(status=502, answers=None):
    """Its address, and the method, path and body of each request. `answers` has a path's status, headers and body."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def record(self):
            requests.append((self.command, self.path, self.rfile.read(int(self.headers.get("Content-Length", 0)))))
            code, headers, body = (answers or {}).get(self.path, (status, {}, ""))
            self.send_response(code)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body.encode())

        do_GET = do_POST = do_CONNECT = record

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", requests
        finally:
            server.shutdown()

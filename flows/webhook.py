"""Post an alarm to a webhook. Its address is a secret, so no message has any part of it."""

import re
from contextlib import suppress
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urljoin, urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from warehouse.errors import LgdError, shown

# These say that the webhook has moved. A 302 or 303 more often leads to a page to sign in on, which would answer 200.
_MOVED = (301, 307, 308)
_MOST_MOVES = 5
_SHORTEST_SECRET = 6


class _NoRedirects(HTTPRedirectHandler):
    """urllib would follow with a GET, which drops the message and looks like a success."""

    def redirect_request(self, *arguments: Any, **options: Any) -> None:
        return None


def post(address: str, message: bytes, seconds: float) -> None:
    """Post JSON, following moves within the host. Raises `LgdError` with the cause unless it is accepted."""
    if not re.fullmatch(r"(?i)https?://[^\s/@]+(/\S*)?", address):
        raise LgdError("its variable holds no address such as https://host/path")
    for _ in range(_MOST_MOVES):
        try:
            request = Request(address, message, {"Content-Type": "application/json"})
            build_opener(_NoRedirects).open(request, timeout=seconds).close()
            return
        except HTTPError as answer:
            with answer:
                address = _moved_to(address, answer)
        except (OSError, HTTPException, ValueError) as error:
            cause = getattr(error, "reason", error)
            reason = getattr(cause, "strerror", None) or type(cause).__name__
            raise LgdError(f"it could not be reached ({_without(address, reason)})") from None
    raise LgdError("it redirects without end")


def _moved_to(address: str, answer: HTTPError) -> str:
    if answer.code >= 400 or not answer.headers.get("Location"):
        said = ""
        with suppress(OSError, HTTPException):
            said = " ".join(answer.read(4096).decode(errors="replace").split())
        raise LgdError(f"it answered {answer.code}" + (f", saying {shown(_without(address, said))}" if said else ""))
    old, new = urlsplit(address), urlsplit(urljoin(address, answer.headers["Location"]))
    if answer.code not in _MOVED or new.hostname != old.hostname or new.scheme not in (old.scheme, "https"):
        raise LgdError(f"it answered {answer.code}, a redirect that is not followed, so it needs its final address")
    return new.geturl()


def _without(address: str, text: str) -> str:
    """A server may quote the path that it was asked for, and with it the token."""
    parts = [part for part in re.split(r"[/?&=:]", address) if len(part) >= _SHORTEST_SECRET]
    for part in sorted(parts, key=len, reverse=True):
        text = text.replace(part, "***")
    return text

"""Serves the web console. Its pages get all their data from the API."""

import hmac
import secrets
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

_FOLDER = Path(__file__).parent
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Console:
    """`/?token=KEY` signs in.

    The cookie opens these files and nothing else, since a browser also sends it to other ports of
    the host, and with requests that other pages make. The API takes only a header.
    """

    def __init__(self, key: str) -> None:
        self._key, self._pass = key, secrets.token_urlsafe(16)
        self._cookie = f"jpvenue-{secrets.token_hex(3)}"
        self._files = {path.name: path for path in _FOLDER.iterdir() if path.suffix in _TYPES}

    async def file(self, request: Request) -> Response:
        given = {**request.query_params, **request.path_params}
        token, cookie = given.get("token", ""), request.cookies.get(self._cookie, "")
        if not any(
            hmac.compare_digest(shown.encode(), secret.encode())
            for shown, secret in ((token, self._key), (cookie, self._pass))
        ):
            raise HTTPException(401, "open the console link that `jpvenue serve` printed")
        if (path := self._files.get(given.get("name", "index.html"))) is None:
            raise HTTPException(404)
        response = Response(path.read_bytes(), 200, _HEADERS, _TYPES[path.suffix])
        response.set_cookie(self._cookie, self._pass, httponly=True, samesite="strict")
        return response

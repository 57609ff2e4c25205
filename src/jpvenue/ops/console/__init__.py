"""Serves the web console. Its pages get all their data from the API."""

import hmac
import secrets
from pathlib import Path

from fastapi import APIRouter, HTTPException, Request, Response

_FOLDER = Path(__file__).parent
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def console_routes(key: str) -> APIRouter:
    """`/?token=KEY` signs in.

    The cookie opens these files and nothing else, since a browser also sends it to other ports of
    the host, and with requests that other pages make. The API takes only a header.
    """
    router, file_pass = APIRouter(include_in_schema=False), secrets.token_urlsafe(16)
    cookie = f"jpvenue-{secrets.token_hex(3)}"
    files = {path.name: path for path in _FOLDER.iterdir() if path.suffix in _TYPES}

    @router.get("/")
    @router.get("/console/{name}")
    async def file(request: Request, name: str = "index.html", token: str = "") -> Response:
        shown = request.cookies.get(cookie, "")
        if not any(
            hmac.compare_digest(a.encode(), b.encode())
            for a, b in ((token, key), (shown, file_pass))
        ):
            raise HTTPException(401, "open the console link that `jpvenue serve` printed")
        if name not in files:
            raise HTTPException(404)
        response = Response(files[name].read_bytes(), 200, _HEADERS, _TYPES[files[name].suffix])
        response.set_cookie(cookie, file_pass, httponly=True, samesite="strict")
        return response

    return router

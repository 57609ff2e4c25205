"""The HTTP API's routes: `/api/VERB` for each verb, behind a bearer token."""

import hmac
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from prometheus_client import CONTENT_TYPE_LATEST
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from jpvenue.errors import TimedOut, UsageError, VenueError
from jpvenue.ops import calls, openapi
from jpvenue.ops.console import Console
from jpvenue.ops.desk import Desk
from jpvenue.ops.metrics import Metrics
from jpvenue.ops.verbs import VERBS
from jpvenue.ops.worker import Stopping, Workers

_Endpoint = Callable[[Request], Awaitable[Response]]
_STATUSES = {TimedOut: 408, Stopping: 503, UsageError: 400}
Health = tuple[str | None, dict[str, Any]]  # why it is stalled, if it is; and further facts


def build_api(desk: Desk, token: str) -> Starlette:
    """It takes the data folder's token, or the key in this run's console link."""
    private = partial(_authorized, (token.encode(), desk.console_key.encode()))
    workers = Workers(desk.folder, desk.stopping)
    metrics, console = Metrics(desk), Console(desk.console_key)

    def health() -> Health:
        halted = [each["part"] for each in desk.faults()]
        return desk.sequencer.journal.trouble, {"halted_by_faults": halted} if halted else {}

    async def measured(request: Request) -> Response:
        return Response(metrics.render(), media_type=CONTENT_TYPE_LATEST)

    async def described(request: Request) -> Response:
        return JSONResponse(openapi.document())

    routes = [  # they are tried in turn, so those that are polled come first
        _health_route("primary", health),
        _route("/looks", private(partial(calls.looks, desk))),
        *(
            _route(verb.path, private(partial(calls.answer, verb, desk, workers)), verb.method)
            for verb in VERBS.values()
        ),
        _route("/metrics", private(measured)),
        _route("/openapi.json", private(described)),
        _route("/", console.file),
        _route("/console/{name}", console.file),
    ]
    handlers = dict.fromkeys((HTTPException, VenueError), _error_response)
    return Starlette(routes=routes, exception_handlers=handlers)


def build_standby_api(health: Callable[[], Health]) -> Starlette:
    async def anything_else(request: Request) -> Response:
        return JSONResponse({"error": "this venue is the standby; ask the primary"}, 503)

    async def wrong_method(request: Request, error: Any) -> Response:
        return JSONResponse({"detail": error.detail}, error.status_code, error.headers)

    routes = [
        _health_route("standby", health),
        _route("/{path:path}", anything_else, "GET", "POST"),
    ]
    return Starlette(routes=routes, exception_handlers={HTTPException: wrong_method})


def _route(path: str, endpoint: _Endpoint, *methods: str) -> Route:
    route = Route(path, endpoint)
    route.methods = set(methods or ["GET"])  # given GET, Starlette would add HEAD
    return route


def _authorized(keys: tuple[bytes, ...], endpoint: _Endpoint) -> _Endpoint:
    async def guarded(request: Request) -> Response:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        shown = token.strip().encode() if scheme.lower() == "bearer" else b""
        if not any(hmac.compare_digest(shown, key) for key in keys):
            message = "send the data folder's token as `Authorization: Bearer TOKEN`"
            raise HTTPException(401, message, {"WWW-Authenticate": "Bearer"})
        return await endpoint(request)

    return guarded


def _health_route(role: str, look: Callable[[], Health]) -> Route:
    async def health(request: Request) -> Response:
        reason, facts = look()
        if reason is None:
            return JSONResponse({"status": "ok", "role": role, **facts})
        return JSONResponse({"status": "stalled", "role": role, "reason": reason, **facts}, 503)

    return _route("/healthz", health)


async def _error_response(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    message = str(error).encode(errors="replace").decode()
    status = next((code for kind, code in _STATUSES.items() if isinstance(error, kind)), 500)
    return JSONResponse({"error": message}, status)

"""The HTTP API: `/api/VERB` for each verb, behind a bearer token."""

import asyncio
import hmac
import json
from collections.abc import Awaitable, Callable
from importlib.metadata import version
from typing import Annotated, Any
from urllib.parse import parse_qsl

from fastapi import APIRouter, Depends, FastAPI, HTTPException, Request, Response
from fastapi.responses import JSONResponse, StreamingResponse
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from prometheus_client import CONTENT_TYPE_LATEST
from starlette.exceptions import HTTPException as StarletteError
from starlette.requests import ClientDisconnect

from jpvenue.errors import TimedOut, UsageError, VenueError
from jpvenue.inputs.nodes import shown
from jpvenue.inputs.scalars import keyword
from jpvenue.ops.console import console_routes
from jpvenue.ops.desk import Desk
from jpvenue.ops.metrics import Metrics
from jpvenue.ops.names import with_names
from jpvenue.ops.verb import Verb
from jpvenue.ops.verbs import VERBS
from jpvenue.ops.worker import Workers

_BEARER = HTTPBearer(auto_error=False, description="The contents of `token` in the data folder.")
_Endpoint = Callable[[Request], Awaitable[Response]]
_JSON_LINES = "application/x-ndjson"
_MOST_LOOKS = 16
_LONGEST_NOTE = 1000
Health = tuple[str | None, dict[str, Any]]  # why it is stalled, if it is; and further facts


def build_api(desk: Desk, token: str) -> FastAPI:
    """It takes the data folder's token, or the key in this run's console link."""
    keys = (token.encode(), desk.console_key.encode())

    async def authorize(
        given: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)],
    ) -> None:
        shown = given.credentials.encode() if given else b""
        if not any(hmac.compare_digest(shown, key) for key in keys):
            message = "send the data folder's token as `Authorization: Bearer TOKEN`"
            raise HTTPException(401, message, {"WWW-Authenticate": "Bearer"})

    app = FastAPI(title="jpvenue", version=version("jpvenue"), openapi_url=None)
    app.add_exception_handler(StarletteError, _error_response)
    app.add_exception_handler(VenueError, _error_response)
    private = APIRouter(dependencies=[Depends(authorize)])
    workers, metrics = Workers(desk.folder), Metrics(desk)

    @private.get("/looks", include_in_schema=False)  # first, since routes are tried in turn
    async def looks(request: Request) -> Response:
        return await _looks(request, desk)

    for verb in VERBS.values():
        _add_route(private, verb, _endpoint(verb, desk, workers))

    @private.get("/metrics", tags=["Monitoring"])
    async def prometheus_metrics() -> Response:
        return Response(metrics.render(), media_type=CONTENT_TYPE_LATEST)

    @private.get("/openapi.json", include_in_schema=False)
    async def openapi() -> dict[str, Any]:
        return app.openapi()

    def health() -> Health:
        halted = [each["part"] for each in desk.faults()]
        return desk.sequencer.journal.trouble, {"halted_by_faults": halted} if halted else {}

    _add_health(app, "primary", health)
    app.include_router(private)
    app.include_router(console_routes(desk.console_key))
    return app


def build_standby_api(health: Callable[[], Health]) -> FastAPI:
    app = FastAPI(openapi_url=None)
    _add_health(app, "standby", health)

    @app.api_route("/{path:path}", methods=["GET", "POST"])
    async def anything_else() -> Response:
        return JSONResponse({"error": "this venue is the standby; ask the primary"}, 503)

    return app


def _add_health(app: FastAPI, role: str, look: Callable[[], Health]) -> None:
    @app.get("/healthz", tags=["Monitoring"])
    async def health() -> Response:
        reason, facts = look()
        if reason is None:
            return JSONResponse({"status": "ok", "role": role, **facts})
        return JSONResponse({"status": "stalled", "role": role, "reason": reason, **facts}, 503)


def _add_route(router: APIRouter, verb: Verb, endpoint: _Endpoint) -> None:
    router.add_api_route(
        f"/api/{verb.name}",
        endpoint,
        methods=["POST" if verb.changes else "GET"],
        operation_id=verb.name,
        summary=verb.description.partition("\n")[0],
        tags=[verb.topic],
        responses={400: {"description": "Refused; `error` says why"}},
        openapi_extra=_described_parameters(verb),
    )


def _endpoint(verb: Verb, desk: Desk, workers: Workers) -> _Endpoint:
    async def endpoint(request: Request) -> Response:
        try:
            return await answer(request)
        except asyncio.CancelledError:
            if not desk.sequencer.failure.done():
                raise
            stopped = "the venue stopped, and did not answer; its standard error says why"
            raise HTTPException(503, stopped) from None

    async def answer(request: Request) -> Response:
        given: Any = dict(request.query_params)
        if verb.changes:
            given |= await _body(request, desk.config.limits.http_body_bytes)
        arguments = verb.parse(given)
        if verb.reads_journal and request.headers.get("accept") == _JSON_LINES:
            return StreamingResponse(
                workers.run_with_progress(verb.name, given), media_type=_JSON_LINES
            )
        if verb.reads_journal:
            return Response(await workers.run(verb.name, given), media_type="application/json")
        _check_stores(desk)
        if verb.waits:
            result = await _while_wanted(verb.function(desk, **arguments), request, desk)
        elif verb.changes:
            async with desk.turn:
                result = await _logged(verb, given, arguments, desk)
        else:
            result = await verb.function(desk, **arguments)
        return JSONResponse(with_names(result, desk.engine))

    return endpoint


def _check_stores(desk: Desk) -> None:
    if (trouble := desk.sequencer.journal.trouble) is not None:
        raise HTTPException(503, f"nothing can be stored: {trouble}")


async def _looks(request: Request, desk: Desk) -> Response:
    """A request costs more than most verbs do, so the console polls with one."""

    async def look(ask: str) -> dict[str, Any]:
        name, _, query = ask.partition("?")
        try:
            verb = VERBS.get(name)
            if verb is None or verb.changes or verb.reads_journal or verb.waits:
                raise UsageError(f"{shown(name)} is not a verb that only looks at the venue")
            result = await verb.function(desk, **verb.parse(dict(parse_qsl(query))))
        except UsageError as error:
            return {"error": str(error)}
        return {"answer": with_names(result, desk.engine)}

    _check_stores(desk)
    if len(asks := request.query_params.getlist("ask")) > _MOST_LOOKS:
        raise UsageError(f"ask for {_MOST_LOOKS} at most")
    return JSONResponse(await asyncio.gather(*map(look, asks)))


async def _logged(verb: Verb, given: dict[str, Any], arguments: dict[str, Any], desk: Desk) -> Any:
    if given:
        desk.sequencer.note("", _action_text(verb, given), "operator")
    try:
        return await verb.function(desk, **arguments)
    except UsageError as error:
        if given:
            desk.sequencer.note("", f"{verb.name} was refused: {error}", "operator")
        raise


async def _while_wanted(wait: Awaitable[Any], request: Request, desk: Desk) -> Any:
    """A wait whose caller has gone must not take the request that the next one is for."""
    tasks = [
        asyncio.ensure_future(each) for each in (wait, request.receive(), desk.stopping.wait())
    ]
    try:
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        if tasks[0].done():
            return tasks[0].result()
    finally:
        for task in tasks:
            task.cancel()
    raise HTTPException(503, "the venue is stopping")


async def _body(request: Request, limit: int) -> dict[str, Any]:
    too_big = HTTPException(413, f"the body is over the limit of {limit} bytes")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_big
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limit:
                raise too_big
        given = json.loads(body or "{}", parse_float=str, parse_int=str)
    except (ValueError, RecursionError, ClientDisconnect):
        given = None
    if not isinstance(given, dict):
        raise UsageError("the body must be a JSON object")
    return given


def _action_text(verb: Verb, given: dict[str, Any]) -> str:
    shown = (f"{key}={'***' if keyword(key) == 'password' else given[key]}" for key in given)
    return " ".join([verb.name, *shown])[:_LONGEST_NOTE]


async def _error_response(request: Request, error: Exception) -> Response:
    if isinstance(error, StarletteError):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    message = str(error).encode(errors="replace").decode()
    if isinstance(error, TimedOut):
        return JSONResponse({"error": message}, 408)
    return JSONResponse({"error": message}, 400 if isinstance(error, UsageError) else 500)


def _described_parameters(verb: Verb) -> dict[str, Any]:
    if not verb.changes:
        return {
            "parameters": [
                {"name": p.name, "in": "query", "required": p.required, "schema": p.schema}
                for p in verb.parameters
            ]
        }
    schema = {
        "type": "object",
        "properties": {p.name: p.schema for p in verb.parameters},
        "required": [p.name for p in verb.parameters if p.required],
        "additionalProperties": False,
    }
    return {"requestBody": {"content": {"application/json": {"schema": schema}}}}

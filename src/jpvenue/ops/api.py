"""The HTTP API: `/api/VERB` for each verb, behind a bearer token."""

import hmac
import json
from collections.abc import Awaitable, Callable
from importlib.metadata import version
from typing import Annotated, Any

from fastapi import APIRouter, Depends, FastAPI, HTTPException, Request, Response
from fastapi.responses import JSONResponse
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.exceptions import HTTPException as StarletteError
from starlette.requests import ClientDisconnect

from jpvenue.errors import UsageError, VenueError
from jpvenue.ops.desk import Desk
from jpvenue.ops.verb import Verb
from jpvenue.ops.verbs import VERBS

_BEARER = HTTPBearer(auto_error=False, description="The contents of `token` in the data folder.")
_LONGEST_NOTE = 1000


def build_api(desk: Desk, token: str) -> FastAPI:
    async def authorize(
        given: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)],
    ) -> None:
        if given is None or not hmac.compare_digest(given.credentials.encode(), token.encode()):
            message = "send the data folder's token as `Authorization: Bearer TOKEN`"
            raise HTTPException(401, message, {"WWW-Authenticate": "Bearer"})

    app = FastAPI(title="jpvenue", version=version("jpvenue"), openapi_url=None)
    app.add_exception_handler(StarletteError, _error_response)
    app.add_exception_handler(VenueError, _error_response)
    private = APIRouter(dependencies=[Depends(authorize)])
    for verb in VERBS.values():
        _add_route(private, verb, desk)

    @private.get("/openapi.json", include_in_schema=False)
    async def openapi() -> dict[str, Any]:
        return app.openapi()

    app.include_router(private)
    return app


def _add_route(router: APIRouter, verb: Verb, desk: Desk) -> None:
    router.add_api_route(
        f"/api/{verb.name}",
        _endpoint(verb, desk),
        methods=["POST" if verb.changes else "GET"],
        operation_id=verb.name,
        summary=verb.description.partition("\n")[0],
        tags=[verb.topic],
        responses={400: {"description": "Refused; `error` says why"}},
        openapi_extra=_described_parameters(verb),
    )


def _endpoint(verb: Verb, desk: Desk) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        given: Any = dict(request.query_params)
        if verb.changes:
            given |= await _body(request, desk.config.limits.http_body_bytes)
        arguments = verb.parse(given)
        logged = verb.changes and bool(given)
        if logged:
            desk.sequencer.note("", _action_text(verb, given), "operator")
        try:
            return JSONResponse(await verb.function(desk, **arguments))
        except UsageError as error:
            if logged:
                desk.sequencer.note("", f"{verb.name} was refused: {error}", "operator")
            raise

    return endpoint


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
    return " ".join([verb.name, *(f"{key}={value}" for key, value in given.items())])[
        :_LONGEST_NOTE
    ]


async def _error_response(request: Request, error: Exception) -> Response:
    if isinstance(error, StarletteError):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    message = str(error).encode(errors="replace").decode()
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

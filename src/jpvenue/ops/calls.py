"""Answers an HTTP request for a verb."""

import asyncio
import json
from collections.abc import Awaitable
from typing import Any
from urllib.parse import parse_qsl

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response, StreamingResponse

from jpvenue.errors import UsageError
from jpvenue.inputs.nodes import shown
from jpvenue.inputs.scalars import keyword
from jpvenue.ops.desk import Desk
from jpvenue.ops.names import with_names
from jpvenue.ops.verb import Verb
from jpvenue.ops.verbs import VERBS
from jpvenue.ops.worker import Stopping, Workers

_JSON_LINES = "application/x-ndjson"
_MOST_LOOKS = 16
_LONGEST_NOTE = 1000


async def answer(verb: Verb, desk: Desk, workers: Workers, request: Request) -> Response:
    try:
        return await _answer(verb, desk, workers, request)
    except asyncio.CancelledError:
        if not desk.sequencer.failure.done():
            raise
        stopped = "the venue stopped, and did not answer; its standard error says why"
        raise HTTPException(503, stopped) from None


async def looks(desk: Desk, request: Request) -> Response:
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


async def _answer(verb: Verb, desk: Desk, workers: Workers, request: Request) -> Response:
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


def _check_stores(desk: Desk) -> None:
    if (trouble := desk.sequencer.journal.trouble) is not None:
        raise HTTPException(503, f"nothing can be stored: {trouble}")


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
    raise Stopping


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

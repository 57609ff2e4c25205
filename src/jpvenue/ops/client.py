"""Calls a running venue's HTTP API."""

import json
from collections.abc import Mapping
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from jpvenue.errors import TimedOut, UsageError, VenueError
from jpvenue.inputs.convert import check_known
from jpvenue.ops import endpoints
from jpvenue.ops.verbs import VERBS

_TIMEOUT_SECONDS = 600


def call(folder: Path, verb: str, arguments: Mapping[str, Any]) -> Any:
    """A refusal is a UsageError."""
    check_known("verb", verb, VERBS)
    declared, venue = VERBS[verb], endpoints.find(folder)
    given = {key: value for key, value in arguments.items() if value is not None}
    headers = {"Authorization": f"Bearer {endpoints.token(folder)}"}
    patience = None if declared.waits else _TIMEOUT_SECONDS
    connection = HTTPConnection(venue.host, venue.port("http"), patience)
    if (tls := venue.tls("http")) is not None:
        connection = HTTPSConnection(venue.host, connection.port, timeout=patience, context=tls)
    try:
        if declared.changes:
            headers["Content-Type"] = "application/json"
            connection.request(
                declared.method, declared.path, json.dumps(given, default=str), headers
            )
        else:
            query = urlencode(
                {k: ",".join(v) if isinstance(v, list) else v for k, v in given.items()},
                errors="replace",
            )
            connection.request(declared.method, f"{declared.path}?{query}", headers=headers)
        response = connection.getresponse()
        answer = json.loads(response.read())
    except ConnectionRefusedError:
        raise endpoints.not_running(folder) from None
    except (OSError, HTTPException, ValueError) as error:
        raise VenueError(f"the venue on {folder} did not answer: {error}") from None
    finally:
        connection.close()
    if response.status == 408:
        raise TimedOut(answer["error"])
    if response.status != 200:
        raise (UsageError if response.status < 500 else VenueError)(answer["error"])
    return answer


def instrument_name(data: Path, symbol: str | None) -> str | None:
    found = call(data, "instruments", {"find": symbol}) if symbol else []
    return next((row.get("name") for row in found if row["symbol"] == symbol), None)

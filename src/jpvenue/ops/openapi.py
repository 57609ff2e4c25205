"""The API's OpenAPI document."""

from typing import Any

from jpvenue.ops.verb import Verb
from jpvenue.ops.verbs import VERBS
from jpvenue.resources import installed_version

_BEARER = {
    "type": "http",
    "description": "The contents of `token` in the data folder.",
    "scheme": "bearer",
}
_PRIVATE: dict[str, Any] = {"security": [{"HTTPBearer": []}]}
_SUCCESS = {"description": "Successful Response", "content": {"application/json": {"schema": {}}}}
_REFUSAL = {"description": "Refused; `error` says why"}


def document() -> dict[str, Any]:
    health = _operation("Monitoring", "Health", "health_healthz_get")
    metrics = _operation("Monitoring", "Prometheus Metrics", "prometheus_metrics_metrics_get")
    return {
        "openapi": "3.1.0",
        "info": {"title": "jpvenue", "version": installed_version()},
        "paths": {
            "/healthz": {"get": health},
            **{verb.path: {verb.method.lower(): _described(verb)} for verb in VERBS.values()},
            "/metrics": {"get": metrics | _PRIVATE},
        },
        "components": {"securitySchemes": {"HTTPBearer": _BEARER}},
    }


def _operation(topic: str, summary: str, name: str) -> dict[str, Any]:
    return {
        "tags": [topic],
        "summary": summary,
        "operationId": name,
        "responses": {"200": _SUCCESS},
    }


def _described(verb: Verb) -> dict[str, Any]:
    operation = _operation(verb.topic, verb.description.partition("\n")[0], verb.name)
    operation["responses"]["400"] = _REFUSAL
    return operation | _parameters(verb) | _PRIVATE


def _parameters(verb: Verb) -> dict[str, Any]:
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

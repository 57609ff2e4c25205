"""Gives a command the parameters that a verb or a struct declares."""

from collections.abc import Callable, Sequence
from functools import wraps
from inspect import Parameter as Argument
from inspect import Signature, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from jpvenue.inputs.files import read_text
from jpvenue.ops.verb import Parameter

_Command = Callable[..., None]
# Where the last word of an option's name does not say what it takes.
_VALUES = {
    "allow": "NETWORK",
    "at_fault": "PARTICIPANT",
    "before": "ID",
    "clears_through": "PARTICIPANT",
    "find": "TEXT",
    "password_env": "VARIABLE",
    "self_trade": "MODE",
    "sequence_reset": "WHEN",
}


def taking(parameters: Sequence[Parameter]) -> Callable[[_Command], _Command]:
    """The command's first argument is then a dict of those that were given, still as text."""

    def decorate(function: _Command) -> _Command:
        @wraps(function)
        def command(**values: Any) -> None:
            declared = {each.name: values.pop(each.name) for each in parameters}
            for each in parameters:
                if "contentMediaType" in each.schema:
                    declared[f"{each.name}_name"] = declared[each.name]
                    declared[each.name] = read_text(Path(declared[each.name]))
                elif each.schema.get("format") == "path" and declared[each.name]:
                    declared[each.name] = str(Path(declared[each.name]).absolute())
            function({k: v for k, v in declared.items() if v not in (None, False, [])}, **values)

        own = list(signature(function).parameters.values())[1:]
        arguments = [*map(_argument, parameters), *(a.replace(kind=a.KEYWORD_ONLY) for a in own)]
        command.__signature__ = Signature(arguments)  # type: ignore[attr-defined]
        command.__annotations__ = {each.name: each.annotation for each in arguments}
        return command

    return decorate


def _argument(parameter: Parameter) -> Argument:
    """Values stay text here. The venue reads them, as it does for any other caller."""
    schema, text = parameter.schema, parameter.description
    if "enum" in schema:
        text += f" One of {', '.join(schema['enum']).replace('_', '-')}."
    if parameter.default is True:
        text += " Either true, the default, or false."
    elif not parameter.required and parameter.default:
        text += f" Default: {parameter.default}."
    kinds: dict[str, Any] = {"boolean": bool, "array": list[str] | None}
    kind = str | None if parameter.default is True else kinds.get(schema["type"], str | None)
    if parameter.positional:
        how = typer.Argument(help=text)
    else:
        how = typer.Option(
            f"--{parameter.name.replace('_', '-')}", help=text, metavar=_value(parameter)
        )
    default = Argument.empty if parameter.required else False if kind is bool else None
    annotation = Annotated[kind, how]  # type: ignore[valid-type]
    return Argument(parameter.name, Argument.KEYWORD_ONLY, default=default, annotation=annotation)


def _value(option: Parameter) -> str:
    """What stands for its value in the help."""
    schema = option.schema
    if "format" in schema:
        return str(schema["format"]).removeprefix("venue-").upper()
    by_type = {"integer": "N", "boolean": "true|false", "object": "KEY=VALUE,..."}
    return by_type.get(schema["type"]) or _VALUES.get(
        option.name, option.name.rpartition("_")[2].upper()
    )

"""`jpvenue ctl`: one command for each of the API's verbs."""

from inspect import Parameter as Argument
from inspect import Signature
from pathlib import Path
from typing import Annotated, Any

import typer

from jpvenue.cli.options import DEFAULT_DATA, Data, Json
from jpvenue.cli.output import show
from jpvenue.ops.verb import Parameter, Verb
from jpvenue.ops.verbs import VERBS

app = typer.Typer(help=f"Operate a running venue: {', '.join(VERBS)}.", no_args_is_help=True)
_DataAfterVerb = Annotated[Path | None, typer.Option("--data", hidden=True)]


@app.callback()
def _options(context: typer.Context, data: Data = DEFAULT_DATA, as_json: Json = False) -> None:
    context.obj = (data, as_json)


def _register(verb: Verb) -> None:
    def command(context: typer.Context, data: Path | None, as_json: bool, **given: Any) -> None:
        from jpvenue.ops.client import call

        arguments = {key: value for key, value in given.items() if value not in (None, False, [])}
        show(call(data or context.obj[0], verb.name, arguments), as_json or context.obj[1])

    arguments = [
        Argument("context", Argument.KEYWORD_ONLY, annotation=typer.Context),
        *map(_argument, verb.parameters),
        Argument("data", Argument.KEYWORD_ONLY, default=None, annotation=_DataAfterVerb),
        Argument("as_json", Argument.KEYWORD_ONLY, default=False, annotation=Json),
    ]
    command.__signature__ = Signature(arguments)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in arguments}
    app.command(verb.name, help=verb.description, rich_help_panel=verb.topic)(command)


def _argument(parameter: Parameter) -> Argument:
    """Values stay text here. The venue reads them, as it does for any other caller."""
    schema, text = parameter.schema, parameter.description
    if "enum" in schema:
        text += f" One of {', '.join(schema['enum'])}."
    if not parameter.required and parameter.default:
        text += f" Default: {parameter.default}."
    kinds: dict[str, Any] = {"boolean": bool, "array": list[str] | None}
    kind = str | None if parameter.default is True else kinds.get(schema["type"], str | None)
    if parameter.positional:
        how = typer.Argument(help=text, show_default=False)
    else:
        how = typer.Option(f"--{parameter.name.replace('_', '-')}", help=text, show_default=False)
    default = Argument.empty if parameter.required else False if kind is bool else None
    annotation = Annotated[kind, how]  # type: ignore[valid-type]
    return Argument(parameter.name, Argument.KEYWORD_ONLY, default=default, annotation=annotation)


for _verb in VERBS.values():
    _register(_verb)

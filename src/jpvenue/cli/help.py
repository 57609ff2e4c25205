"""`--help`, in plain text. Typer's own names Python's types, and has no place for examples."""

import inspect
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from jpvenue.cli.examples import EXAMPLES

_WIDTH = 100
_LEAST_TEXT_WIDTH = 30


class _PlainHelp:
    help: str | None

    def collect_usage_pieces(self, context: Any) -> list[str]:
        arguments = [_argument(each) for each in _parameters(context, "argument")]
        return ["[OPTIONS]", *arguments, *["COMMAND ..."] * isinstance(self, TyperGroup)]

    def format_help(self, context: Any, formatter: Any) -> None:
        formatter.write_usage(context.command_path, " ".join(self.collect_usage_pieces(context)))
        formatter.write_paragraph()
        formatter.write_text(inspect.cleandoc(self.help or ""))
        sections = {
            "Arguments": [(_value(a), _described(a)) for a in _parameters(context, "argument")],
            "Options": [(_option(o), _described(o)) for o in _parameters(context, "option")],
            **_commands(context.command),
        }
        for heading, rows in sections.items():
            if rows:
                with formatter.section(heading):
                    formatter.write("".join(_aligned(rows, formatter.width)))
        path = context.command_path.partition(" ")[2]
        with formatter.section("Examples" if len(EXAMPLES[path]) > 1 else "Example"):
            for words in EXAMPLES[path]:  # never wrapped, so that it can be pasted
                formatter.write(f"  {' '.join(filter(None, ('jpvenue', path, words)))}\n")


class Command(_PlainHelp, TyperCommand):
    pass


class Group(_PlainHelp, TyperGroup):
    pass


def new_group(description: str) -> typer.Typer:
    """Each of its commands is added with `cls=Command`."""
    return typer.Typer(
        cls=Group,
        help=description,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": _WIDTH},
    )


def _parameters(context: Any, kind: str) -> list[Any]:
    shown = (each for each in context.command.get_params(context) if not each.hidden)
    return [each for each in shown if each.param_type_name == kind]


def _commands(group: Any) -> dict[str, list[tuple[str, str]]]:
    by_topic = defaultdict(list)
    for name, command in getattr(group, "commands", {}).items():
        topic = command.rich_help_panel if isinstance(command.rich_help_panel, str) else "Commands"
        by_topic[topic].append((name, inspect.cleandoc(command.help).partition("\n")[0]))
    return by_topic


def _value(parameter: Any) -> str:
    return str(parameter.metavar or parameter.name.upper()).strip("[].")


def _argument(argument: Any) -> str:
    usage = _value(argument) if argument.required else f"[{_value(argument)}]"
    return f"{usage}..." if argument.nargs == -1 else usage


def _option(option: Any) -> str:
    return ", ".join(sorted(option.opts, key=len)) + (
        "" if option.is_flag else f" {_value(option)}"
    )


def _described(parameter: Any) -> str:
    sentences = [parameter.help or ""]
    if parameter.required and parameter.param_type_name == "option":
        sentences.append("Required.")
    if parameter.default and not callable(parameter.default):
        otherwise = f"${parameter.envvar}, or else " if parameter.envvar else ""
        sentences.append(f"Default: {otherwise}{parameter.default}.")
    return " ".join(sentences)


def _aligned(rows: list[tuple[str, str]], width: int) -> Iterator[str]:
    """Unlike the formatter's own list, it never breaks an option or a path at its hyphen."""
    margin = 4 + max(len(term) for term, _ in rows)
    for term, text in rows:
        lines = textwrap.wrap(text, max(width - margin, _LEAST_TEXT_WIDTH), break_on_hyphens=False)
        yield f"  {term}".ljust(margin) + ("\n" + " " * margin).join(lines) + "\n"

"""`jpvenue auction`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from jpvenue.cli.options import Json
from jpvenue.cli.output import one_mistake_a_line, show, warn


def auction(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A CSV file or workbook with id, side, price and quantity."
        ),
    ],
    reference: Annotated[str, typer.Option(metavar="PRICE", help="Today's base price.")],
    kind: Annotated[str, typer.Option(help="real_estate or bond.")] = "real_estate",
    as_json: Json = False,
) -> None:
    """Work out a START auction from a file. Rows are in time order; an empty price is at market."""
    from jpvenue.core.reference import TokenKind
    from jpvenue.core.units import Price
    from jpvenue.inputs.convert import convert
    from jpvenue.markets.start.offline import run_auction

    token_kind: Any = TokenKind
    price = convert(reference, Price, "--reference")
    with one_mistake_a_line():
        result = run_auction(file, price, convert(kind, token_kind, "--kind"), warn)
    if not as_json:
        result["fills"] = [{"id": name, "quantity": size} for name, size in result["fills"].items()]
    show(result, as_json)

"""A FIX message in one line, in the same words whatever its version."""

from collections.abc import Sequence

from jpvenue.logs.fields import Field
from jpvenue.protocols.fix.outcomes import kind_of, outcome_of

_REQUEST_IDS = ("11", "584", "262", "320", "324", "335", "66", "131", "117", "571", "70")
_MOST_SYMBOLS = 3
_LIMIT_TYPES = ("2", "4", "7", "8", "B", "F", "I")  # of tag 40
_TRADE_OUTCOMES = ("FILL", "PARTIAL_FILL", "BUST", "TRADE_CORRECT")
_REASONS = ("102", "103", "373", "380")
_FLAGS = ("43", "97", "141")
_DETAILS = {
    "41": "was {}",
    "14": "filled {}",
    "151": "open {}",
    "880": "match {}",
    "336": "{}",
    "1300": "{}",
    "530": "{}",
    "263": "{}",
    "326": "{}",
    "73": "{} orders",
    "268": "{} entries",
    "533": "{} canceled",
    "7": "from {}",
    "16": "to {}",
    "36": "next {}",
    "45": "of #{}",
    "371": "tag {}",
    "141": "reset={}",
    "43": "PossDup={}",
    "97": "PossResend={}",
    "112": "id {}",
    "58": "{}",
}


def summary(kind: str, fields: Sequence[Field]) -> str:
    own = _own_fields(kind, fields)
    values = {tag: field.value for tag, field in own.items()}
    words = {tag: field.meaning.lower() or field.value for tag, field in own.items()}
    words |= {tag: values[tag] for tag in _FLAGS if tag in values}
    outcome = _outcome(values, words) if kind == "8" else words.get("150", "").upper()
    is_of_a_trade = outcome in _TRADE_OUTCOMES if kind == "8" else "38" not in values
    if is_of_a_trade and not _is_zero(values.get("32", "")):
        size, price = values["32"], f"@ {values['31']}" if "31" in values else ""
    else:
        size, price = values.get("38", ""), _order_price(kind, values, words)
    name = next((values[tag] for tag in _REQUEST_IDS if tag in values), "")
    symbols = [values["55"]] if "55" in values else _symbols(fields)
    parts = [name, outcome, words.get("54"), size, *symbols, price]
    parts += [words.get("59") if values.get("59") != "0" else ""]
    parts += [form.format(words[tag]) for tag, form in _DETAILS.items() if tag in words]
    parts += [words.get(tag) for tag in _REASONS if "58" not in words]
    return " ".join(filter(None, parts))


def _own_fields(kind: str, fields: Sequence[Field]) -> dict[str, Field]:
    """What a group's entry says is not true of the message, unless every entry says the same."""
    own = {field.tag: field for field in fields if not field.depth}
    grouped = [field for field in fields if field.depth]
    is_one_listing = kind == "y" and "146" in own and own["146"].value == "1"
    for tag in ("336", "1300", "58") if is_one_listing else ("336", "1300"):
        if len(said := {field.value: field for field in grouped if field.tag == tag}) == 1:
            own.setdefault(tag, *said.values())
    if "1300" in own:  # it names the market, which tag 336 then need not
        own.pop("336", None)
    return own


def _outcome(values: dict[str, str], words: dict[str, str]) -> str:
    if "150" not in values:  # FIX 4.0 has only the order's status
        status = values.get("39", "")
        is_news = status not in ("1", "2") or not _is_zero(values.get("32", ""))
        values = values | {"150": status if is_news else "I"}
    match kind_of(values), outcome_of(values):
        case "bust", _:
            return "BUST"
        case "status", _:
            return f"STATUS {words.get('39', '')}".strip()
        case _ if values.get("20") == "2":
            return "TRADE_CORRECT"
        case "fill", outcome:
            is_done = outcome == "filled" or ("39" not in values and values.get("151") == "0")
            return "FILL" if is_done else "PARTIAL_FILL"
    return words.get("150", words.get("39", "")).upper()


def _order_price(kind: str, values: dict[str, str], words: dict[str, str]) -> str:
    """Many engines write 44=0 for an order that has no limit."""
    has_limit = values["40"] in _LIMIT_TYPES if "40" in values else kind != "8"
    if "44" in values and (has_limit or not _is_zero(values["44"])):
        return f"@ {values['44']}"
    return words.get("40", "")


def _symbols(fields: Sequence[Field]) -> list[str]:
    symbols = list(dict.fromkeys(field.value for field in fields if field.tag == "55"))
    return symbols if len(symbols) <= _MOST_SYMBOLS else [f"{len(symbols)} symbols"]


def _is_zero(number: str) -> bool:
    return not number.strip("-+0.")

"""What a FIX message in a log is about."""

from collections.abc import Callable
from functools import cached_property
from typing import ClassVar

from jpvenue.logs.fields import Field, dictionary, fix_fields, readable
from jpvenue.logs.messages import Content
from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.outcomes import kind_of, outcome_of


class FixContent(Content):
    _REQUEST_IDS = ("11", "584", "262", "320", "324", "335")
    _MOST_SYMBOLS = 3
    _REJECTION_MARKS: ClassVar[dict[str, list[tuple[int, str]]]] = {
        "8": [(150, "8")],
        "r": [(531, "0")],
        "y": [(560, "1"), (560, "2")],
        "d": [(323, "5"), (323, "6")],
        "f": [(326, "20")],
        "h": [(340, "6")],
    }
    _DETAILS = {  # noqa: RUF012
        "41": "was {}",
        "14": "filled {}",
        "151": "open {}",
        "880": "match {}",
        "336": "{}",
        "1300": "{}",
        "530": "{}",
        "263": "{}",
        "326": "{}",
        "268": "{} entries",
        "533": "{} canceled",
        "7": "from {}",
        "16": "to {}",
        "36": "next {}",
        "45": "of #{}",
        "141": "reset={}",
        "43": "PossDup={}",
        "97": "PossResend={}",
        "112": "id {}",
        "58": "{}",
    }

    def __init__(self, data: bytes) -> None:
        super().__init__(data, codec.type_of(data) or "?")
        self.name = dictionary().messages.get(self.type, f"35={self.type}")

    @property
    def raw(self) -> str:
        return readable(codec.masked(self.data))

    @cached_property
    def fields(self) -> list[Field]:
        return fix_fields(self.data)

    @cached_property
    def _values(self) -> dict[str, str]:
        return codec.fields(self.data.decode("latin-1"))

    @property
    def summary(self) -> str:
        tags = {field.tag: field for field in self.fields}

        def word(tag: str) -> str:
            return (tags[tag].meaning.lower() or tags[tag].value) if tag in tags else ""

        size, price = ("32", "31") if "32" in tags else ("38", "44")
        name = word(next((tag for tag in self._REQUEST_IDS if tag in tags), ""))
        words = [name, self._outcome(word), word("54"), word(size), *self._symbols()]
        words += [f"@ {word(price)}" if price in tags else word("40")]
        words += [word("59") if word("59") != "day" else ""]
        if self.type == "y" and word("146") != "1":  # each entry has a text of its own
            tags.pop("58", None)
        if "1300" in tags:  # it names the market, which tag 336 then need not
            tags.pop("336", None)
        words += [form.format(word(tag)) for tag, form in self._DETAILS.items() if tag in tags]
        return " ".join(filter(None, words))

    def _outcome(self, word: Callable[[str], str]) -> str:
        """In the same words, whatever the version."""
        match kind_of(self._values), outcome_of(self._values):
            case "bust", _:
                return "BUST"
            case "status", _:
                return f"STATUS {word('39')}"
            case "fill", outcome:
                return "FILL" if outcome == "filled" else "PARTIAL_FILL"
        return word("150").upper()

    def _symbols(self) -> list[str]:
        symbols = list(dict.fromkeys(field.value for field in self.fields if field.tag == "55"))
        return symbols if len(symbols) <= self._MOST_SYMBOLS else [f"{len(symbols)} symbols"]

    @property
    def client_ids(self) -> set[str]:
        return {self._values[tag] for tag in ("11", "41") if tag in self._values}

    @property
    def order_id(self) -> str | None:
        return self._values.get("37")

    @property
    def symbol(self) -> str | None:
        return self._values.get("55")

    @property
    def is_rejection(self) -> bool:
        marks = self._REJECTION_MARKS.get(self.type, ())
        return self.type in ("3", "9", "j", "Y") or any(
            codec.has_field(self.data, *mark) for mark in marks
        )

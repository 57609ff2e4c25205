"""What a log line is about, whichever protocol it came in."""

import re
from functools import cached_property

from jpvenue.core.units import price_text
from jpvenue.journal.topics import SYMBOL_IN_NOTE
from jpvenue.logs.fields import Field, ouch_fields, readable
from jpvenue.protocols.ouch import codes
from jpvenue.protocols.ouch import messages as ouch
from jpvenue.protocols.refusal import tells_of_refusal


class Content:
    """This base is a note: a session event, or an operator's action."""

    _TOKEN = re.compile(r"token (\d+) ")

    def __init__(self, data: bytes, kind: str = "") -> None:
        self.data = data
        self.type = self.name = kind

    @property
    def raw(self) -> str:
        return readable(self.data)

    @property
    def fields(self) -> list[Field]:
        return []

    @property
    def summary(self) -> str:
        return self.raw

    @property
    def line(self) -> str:
        return f"{self.name:18} {self.summary}" if self.fields else self.summary

    @property
    def client_ids(self) -> set[str]:
        return set(found.groups()) if (found := self._TOKEN.match(self.raw)) else set()

    @property
    def order_id(self) -> str | None:
        return None

    @property
    def symbol(self) -> str | None:
        return found[1] if (found := SYMBOL_IN_NOTE.search(self.raw)) else None

    @property
    def is_rejection(self) -> bool:
        return tells_of_refusal(self.raw)


class OuchContent(Content):
    _IN_SUMMARY = (
        "token",
        "side",
        "quantity",
        "book",
        "price",
        "old_token",
        "state",
        "reason",
        "code",
        "match_number",
    )

    def __init__(self, data: bytes, inbound: bool) -> None:
        super().__init__(data, data[:1].decode("latin-1"))
        self._message = (ouch.INBOUND if inbound else ouch.OUTBOUND).decode(data)
        self.name = type(self._message).__name__

    @property
    def raw(self) -> str:
        return self.data.hex()

    @cached_property
    def fields(self) -> list[Field]:
        return ouch_fields(self._message)

    @property
    def summary(self) -> str:
        words = {field.name: field.meaning or field.value for field in self.fields}
        if price := getattr(self._message, "price", 0):
            words["price"] = f"@ {price_text(price * codes.TENTH)}"
        if "old_token" in words:
            words["old_token"] = f"was {words['old_token']}"
        if "match_number" in words:
            words["match_number"] = f"match {words['match_number']}"
        return " ".join(words[name] for name in self._IN_SUMMARY if name in words)

    @property
    def client_ids(self) -> set[str]:
        tokens = (getattr(self._message, name, None) for name in ("token", "old_token"))
        return {str(token) for token in tokens if token is not None}

    @property
    def symbol(self) -> str | None:
        return getattr(self._message, "book", None)

    @property
    def match_id(self) -> int | None:
        return getattr(self._message, "match_number", None)

    @property
    def is_rejection(self) -> bool:
        return isinstance(self._message, ouch.Rejected)

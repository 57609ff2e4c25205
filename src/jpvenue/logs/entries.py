"""One line of the venue's log."""

from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from jpvenue.core.units import japan_time, time_text
from jpvenue.journal.delivery import Delivery
from jpvenue.journal.reader import Stamp
from jpvenue.journal.records import NOTE_KINDS, Traffic
from jpvenue.logs.fix_content import FixContent
from jpvenue.logs.messages import Content, OuchContent
from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.timestamps import timestamp

_ARROWS = {"in": "-->", "out": "<--", "session": " * ", "operator": " ! "}


class Timeline(NamedTuple):
    """Whose story an entry is part of. An order that was never accepted has no id."""

    order_id: int | None
    session: str
    day: date

    def __str__(self) -> str:
        order = "Not accepted" if self.order_id is None else f"OrderID {self.order_id}"
        return f"{order}, from {self.session} on {self.day}"


class Entry:
    # The search that finds it fills these in.
    delivery: Delivery | None = None
    instrument_name: str | None = None
    timeline: Timeline | None = None

    def __init__(self, stamp: Stamp, place: int, traffic: Traffic) -> None:
        """`place` is its place in its batch."""
        self.stamp, self.place, self.traffic = stamp, place, traffic
        self.kind, self.data = traffic.kind, traffic.data
        self.protocol, _, self.session = traffic.stream.partition(":")

    @property
    def is_note(self) -> bool:
        return self.kind in NOTE_KINDS

    @cached_property
    def content(self) -> Content:
        if self.is_note:
            return Content(self.data, self.kind)
        if self.protocol == "ouch":
            return OuchContent(self.data, inbound=self.kind == "in")
        return FixContent(self.data)

    @property
    def number(self) -> int | None:
        """FIX's MsgSeqNum, or a SoupBinTCP sequence number."""
        if self.traffic.number or self.is_note or self.protocol != "fix":
            return self.traffic.number or None
        written = codec.value_of(self.data, 34) or ""
        return (
            int(written) if written.isascii() and written.isdigit() and len(written) < 19 else None
        )

    @property
    def exec_id(self) -> str | None:
        return codec.value_of(self.data, 17) if self.kind == "out" else None

    @property
    def origin(self) -> str:
        moment = japan_time(self.stamp.time).strftime("%Y-%m-%d %H:%M:%S.%f")[:-3]
        return f"{moment} {self.session or self.protocol or 'operator':8} {_ARROWS[self.kind]}"

    @property
    def head(self) -> str:
        if self.is_note:
            return self.origin
        number = "" if self.number is None else f"#{self.number}"
        return f"{self.origin} {number:5} {self.delivery or '':9}"

    def as_json(self) -> dict[str, Any]:
        timeline = self.timeline
        return {
            "id": f"{self.stamp.batch}.{self.place}",
            "time": time_text(self.stamp.time),
            "wall_time": timestamp(self.stamp.wall),
            "session": self.session or None,
            "protocol": self.protocol or None,
            "direction": self.kind,
            "sequence_number": self.number,
            "delivered": self.delivery and self.delivery == "delivered",
            "delivery": self.delivery,
            "order_id": self._order_id(),
            "instrument_name": self.instrument_name,
            "timeline": timeline and timeline._asdict() | {"day": str(timeline.day)},
            **content_json(self.content),
        }

    def _order_id(self) -> int | None:
        if self.timeline is not None:
            return self.timeline.order_id
        written = self.content.order_id if self.kind == "out" else None
        return int(written) if written and written.isdigit() else None


def content_json(content: Content) -> dict[str, Any]:
    return {
        "type": content.type,
        "name": content.name,
        "summary": content.summary,
        "rejection": content.is_rejection,
        "clordids": sorted(content.client_ids),
        "raw": content.raw,
        "fields": [field._asdict() for field in content.fields],
    }

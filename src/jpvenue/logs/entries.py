"""One line of the venue's log."""

from functools import cached_property
from typing import Any

from jpvenue.core.units import japan_time, time_text
from jpvenue.journal.reader import Stamp
from jpvenue.journal.records import Traffic
from jpvenue.logs.fix_content import FixContent
from jpvenue.logs.messages import Content, OuchContent
from jpvenue.protocols.fix.timestamps import timestamp

_ARROWS = {"in": "-->", "out": "<--", "session": " * ", "operator": " ! "}


class Entry:
    def __init__(self, stamp: Stamp, traffic: Traffic) -> None:
        self.stamp = stamp
        self.kind = traffic.kind
        self.protocol, _, self.session = traffic.stream.partition(":")
        self._data = traffic.data

    @cached_property
    def content(self) -> Content:
        if self.kind not in ("in", "out"):
            return Content(self._data, self.kind)
        if self.protocol == "ouch":
            return OuchContent(self._data, inbound=self.kind == "in")
        return FixContent(self._data)

    @property
    def head(self) -> str:
        moment = japan_time(self.stamp.time).strftime("%Y-%m-%d %H:%M:%S.%f")[:-3]
        return f"{moment} {self.session or self.protocol or 'operator':8} {_ARROWS[self.kind]}"

    def as_json(self) -> dict[str, Any]:
        content = self.content
        return {
            "time": time_text(self.stamp.time),
            "wall_time": timestamp(self.stamp.wall),
            "session": self.session or None,
            "protocol": self.protocol or None,
            "direction": self.kind,
            **content_json(content),
        }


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

"""What a FIX message in a log is about."""

from functools import cached_property

from jpvenue.logs import splitting
from jpvenue.logs.fields import Field, dictionary, fix_fields, readable
from jpvenue.logs.fix_summary import summary
from jpvenue.logs.messages import Content
from jpvenue.logs.standard import version_of
from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.rejections import holds_rejection


class FixContent(Content):
    def __init__(self, data: bytes) -> None:
        kind = codec.type_of(data) or "?"
        if "=" in kind:  # its separator is missing, so it may run on into a password
            kind = codec.type_of(splitting.masked(data)) or "?"
        super().__init__(data, kind)
        version = version_of(data[2:9].decode("latin-1"))
        self.name = dictionary(version).messages.get(kind, f"35={kind}")

    @property
    def raw(self) -> str:
        return readable(splitting.masked(self.data))

    @cached_property
    def fields(self) -> list[Field]:
        return fix_fields(self.data)

    @cached_property
    def _values(self) -> dict[str, str]:
        quick = codec.plain_fields(self.data.decode("latin-1"))
        if quick is not None and codec.LENGTH_TAGS.isdisjoint(quick):
            return quick
        # A field outside the groups comes last, so that it wins.
        return {each.tag: each.value for each in sorted(self.fields, key=lambda f: not f.depth)}

    @property
    def summary(self) -> str:
        return summary(self.type, self.fields)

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
        """Only by its own fields, not those of a message that it carries."""
        own = codec.SOH + codec.encode(
            each for each in self._values.items() if codec.SOH not in each[1]
        )
        return holds_rejection(own.encode(errors="replace"), [self.type])

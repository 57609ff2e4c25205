"""A query's tests of one stored message. A search may try millions, so none parses it."""

from collections.abc import Callable, Collection

from jpvenue.errors import UsageError
from jpvenue.inputs.convert import suggestion
from jpvenue.journal.records import NOTE_KINDS, Traffic, session_of
from jpvenue.logs.fields import dictionary
from jpvenue.logs.standard import standard
from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.rejections import holds_rejection
from jpvenue.protocols.ouch import messages as ouch
from jpvenue.protocols.refusal import tells_of_refusal

Filter = Callable[[Traffic], bool]
_LONGEST_TYPE_CODE = 2


def type_code(traffic: Traffic) -> str:
    if traffic.kind in NOTE_KINDS:
        return traffic.kind
    if traffic.stream.startswith("ouch:"):
        return chr(traffic.data[0])
    return codec.type_of(traffic.data) or "?"


def type_codes(names: Collection[str]) -> set[str]:
    """Raises UsageError for a name that no type has."""
    codes = {name for name in names if len(name) <= _LONGEST_TYPE_CODE}
    known = [(kind, kind) for kind in NOTE_KINDS]
    for messages in (dictionary().messages, *(v.messages for v in standard().versions.values())):
        known += [(name.lower(), code) for code, name in messages.items()]
    for side in (ouch.INBOUND, ouch.OUTBOUND):
        known += [(kind.__name__.lower(), kind.type.decode()) for kind in side.kinds.values()]
    for name in set(names) - codes:
        if not (found := {code for each, code in known if each == name.lower()}):
            raise UsageError(f"there is no type {name}; {suggestion(name.lower(), dict(known))}")
        codes |= found
    return codes


def is_refusal(traffic: Traffic) -> bool:
    """The index's `REFUSAL` topic must cover all that this passes, or a search would miss it."""
    if traffic.kind in NOTE_KINDS:
        return tells_of_refusal(traffic.data.decode(errors="replace"))
    if traffic.stream.startswith("ouch:"):
        return traffic.data.startswith(ouch.Rejected.type)
    return holds_rejection(traffic.data, (codec.type_of(traffic.data) or "",))


def is_no_drop_copy(traffic: Traffic) -> bool:
    return not codec.has_field(traffic.data, 797, "Y")


def is_fix_message(traffic: Traffic) -> bool:
    return traffic.kind not in NOTE_KINDS and traffic.stream.startswith("fix:")


def is_no_feed_message(traffic: Traffic) -> bool:
    return traffic.kind != "out" or not traffic.stream.startswith("feed:")


def of_session(session: str) -> Filter:
    return lambda traffic: session_of(traffic.stream) == session


def of_types(codes: Collection[str]) -> Filter:
    return lambda traffic: type_code(traffic) in codes


def of_no_other_symbol(symbol: str) -> Filter:
    """What names no symbol passes, since its order may have that one."""
    field = f"{codec.SOH}55=".encode()
    wanted = field + f"{symbol}{codec.SOH}".encode(errors="replace")
    return lambda traffic: wanted in traffic.data or field not in traffic.data

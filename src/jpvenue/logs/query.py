"""What a search of the logs asks for."""

import datetime
from typing import Annotated

from msgspec import Meta, Struct

from jpvenue.core.reference import Count
from jpvenue.inputs.scalars import plain

_When = datetime.datetime | datetime.time | None
_Number = Annotated[int, Meta(ge=1, le=2**63 - 1)]
_Place = Annotated[str, Meta(pattern=r"^[0-9]{1,18}\.[0-9]{1,9}$", title="an entry's id, as 12.3")]
_Code = Annotated[str, plain]


def _about(text: str) -> Meta:
    return Meta(description=text)


class Query(Struct, frozen=True):
    session: Annotated[_Code | None, _about("Only this session.")] = None
    clordid: Annotated[
        str | None, _about("An order's timeline, by any ClOrdID or OUCH token that it has had.")
    ] = None
    order_id: Annotated[_Number | None, _about("An order's timeline, by its OrderID (37).")] = None
    exec_id: Annotated[
        _Code | None, _about("The report with this ExecID (17), its copies, and any bust of it.")
    ] = None
    match_id: Annotated[
        _Number | None, _about("Both sides' reports of this trade, their copies, and any bust.")
    ] = None
    symbol: Annotated[_Code | None, _about("Only this instrument.")] = None
    type: Annotated[
        tuple[str, ...], _about("Such as D,8 or ExecutionReport; or session, operator.")
    ] = ()
    rejects: Annotated[bool, _about("Only rejections and refusals.")] = False
    waiting: Annotated[bool, _about("Only messages that wait for their client.")] = False
    date: Annotated[datetime.date | None, _about("Only this trading day.")] = None
    since: Annotated[_When, _about("From this venue time, such as 10:30.")] = None
    until: Annotated[_When, _about("Before this venue time.")] = None
    before: Annotated[_Place | None, _about("Before the entry with this `id`, for paging.")] = None
    last: Annotated[Count | None, _about("Only the latest so many.")] = None

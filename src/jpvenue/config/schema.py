"""Every configuration key, with its type and default."""

from datetime import date, datetime
from typing import Annotated, Literal

from msgspec import Meta, Struct

from jpvenue.core.orders import Capacity
from jpvenue.core.reference import (
    Count,
    Instrument,
    MarketName,
    Name,
    Participant,
    SelfTradeMode,
)
from jpvenue.inputs.files import MIB

Port = Annotated[int, Meta(ge=0, le=65535)]
Protocol = Literal["fix", "drop_copy"]
Dialect = Literal["odx", "plain"]
Durability = Literal["disk", "process"]


class Listen(Struct, frozen=True):
    """A port left out is not opened; 0 picks a free one."""

    host: str = "127.0.0.1"
    fix: Port | None = None
    http: Port | None = None

    def ports(self) -> dict[str, int]:
        named = ((name, getattr(self, name)) for name in self.__struct_fields__)
        return {name: port for name, port in named if isinstance(port, int)}


class ClockConfig(Struct, frozen=True):
    mode: Literal["real", "running", "manual"] = "running"
    start: datetime | None = None

    def __post_init__(self) -> None:
        if self.mode == "real" and self.start:
            raise ValueError("a real clock has no start; remove it, or use mode: running")


class CalendarConfig(Struct, frozen=True):
    closures: tuple[date, ...] = ()
    extra_days: tuple[date, ...] = ()


class Limits(Struct, frozen=True):
    fix_message_bytes: Annotated[int, Meta(ge=256, le=16 * MIB)] = 16 * 1024
    logon_seconds: Count = 10
    messages_per_second: Count = 100_000
    open_orders: Count = 1_000_000
    unread_bytes: Count = 64 * MIB
    http_body_bytes: Count = MIB


class Session(Struct, frozen=True):
    id: Name
    protocol: Protocol = "fix"
    participant: Name | None = None
    market: MarketName = "pts"
    dialect: Dialect = "odx"
    password: str | None = None
    capacity: Capacity = "agency"
    value_cap: Count | None = None
    raised_value_cap: Count | None = None
    self_trade: SelfTradeMode = "allow"
    cancel_on_disconnect: bool = False
    fills_only: bool = False
    desk: Name | None = None

    def __post_init__(self) -> None:
        if self.participant is None:
            raise ValueError(f"{self.id} needs a participant")
        if self.fills_only and self.protocol != "drop_copy":
            raise ValueError("fills_only is for a drop_copy session")
        if self.cancel_on_disconnect and self.market == "start":
            raise ValueError("cancel_on_disconnect is not offered on start")
        if self.self_trade != "allow" and self.market != "pts":
            raise ValueError("self_trade prevention is offered on pts only")

    def __repr__(self) -> str:
        return f"Session({self.id})"  # never the password

    @property
    def enters_orders(self) -> bool:
        return self.protocol == "fix"


class Config(Struct, frozen=True):
    comp_id: Name = "VENUE"
    listen: Listen = Listen(fix=9878, http=8080)
    clock: ClockConfig = ClockConfig("real")
    durability: Durability = "disk"
    calendar: CalendarConfig = CalendarConfig()
    limits: Limits = Limits()
    participants: tuple[Participant, ...] = ()
    sessions: tuple[Session, ...] = ()
    instruments: tuple[Instrument, ...] = ()

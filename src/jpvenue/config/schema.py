"""Every configuration key, with its type and default."""

from datetime import date, datetime
from decimal import Decimal
from ipaddress import IPv4Address, IPv4Network, IPv6Network, ip_address
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import urlsplit

from msgspec import Meta, Struct, field

from jpvenue.core.orders import Capacity
from jpvenue.core.policy import Fees, Thresholds
from jpvenue.core.reference import (
    Count,
    Instrument,
    MarketName,
    Name,
    Participant,
    SelfTradeMode,
)
from jpvenue.inputs.files import MIB
from jpvenue.protocols.fix.dialects import Dialect, Service
from jpvenue.protocols.fix.profiles import Profile, profile_of
from jpvenue.protocols.fix.versions import VersionName

Port = Annotated[int, Meta(ge=0, le=65535)]
PortName = Literal["fix", "ouch", "itch", "start_itch", "glimpse", "mold_request", "http"]
DATAGRAM_PORT: PortName = "mold_request"
Network = IPv4Network | IPv6Network
ServerUrl = Annotated[
    str, Meta(pattern=r"^(nats|tls)://[^@/\s]+$", title="an address such as nats://192.0.2.1:4222")
]
Protocol = Literal["fix", "drop_copy", "market_data", "ouch", "itch"]
OVER_FIX = ("fix", "drop_copy", "market_data")
Durability = Literal["disk", "process"]


class Listen(Struct, frozen=True):
    """A port left out is not opened; 0 picks a free one."""

    host: str = "127.0.0.1"
    fix: Port | None = None
    ouch: Port | None = None
    itch: Port | None = None
    start_itch: Port | None = None
    glimpse: Port | None = None
    mold_request: Port | None = None
    http: Port | None = None

    def __post_init__(self) -> None:
        try:
            ip_address("127.0.0.1" if self.host == "localhost" else self.host)
        except ValueError:
            raise ValueError("the host must be an IP address, or localhost") from None
        users: dict[int, str] = {}
        for name in self.tcp_ports():  # UDP counts its ports apart
            if (port := getattr(self, name)) and users.setdefault(port, name) != name:
                raise ValueError(f"{users[port]} and {name} share the port {port}")

    def ports(self) -> dict[str, int]:
        named = ((name, getattr(self, name)) for name in self.__struct_fields__)
        return {name: port for name, port in named if isinstance(port, int)}

    def tcp_ports(self) -> list[str]:
        return [name for name in self.ports() if name != DATAGRAM_PORT]


class Tls(Struct, frozen=True):
    certificate: Path
    key: Path
    ports: tuple[PortName, ...] = ()  # none means all


class Mold(Struct, frozen=True):
    """Where the equities feed's MoldUDP64 packets go: one receiver, or a multicast group."""

    port: Annotated[int, Meta(ge=1, le=65535)]
    address: str = "127.0.0.1"
    interface: str | None = None
    ttl: Annotated[int, Meta(ge=0, le=255)] = 1

    def __post_init__(self) -> None:
        IPv4Address(self.address)
        IPv4Address(self.interface or self.address)


class Replication(Struct, frozen=True):
    servers: tuple[ServerUrl, ...]
    stream: Annotated[str, Meta(pattern=r"^[\w-]{1,64}$", title="letters, digits, _ and -")] = (
        "JPVENUE"
    )
    replicas: Annotated[int, Meta(ge=1, le=5)] = 3
    lease_seconds: Decimal = Decimal("2.5")
    user: str | None = None
    password_env: str | None = None
    ca_file: Path | None = None
    keep_hours: Decimal = Decimal(168)

    def __post_init__(self) -> None:
        if not 0 < self.keep_hours <= 10**6:
            raise ValueError("keep_hours must be above 0, and at most 1,000,000")
        if not self.servers or not 1 <= self.lease_seconds <= 600:
            raise ValueError("it needs a server, and a lease of 1 to 600 seconds")
        for server in self.servers:
            try:
                is_sound = (address := urlsplit(server)).hostname and address.port != 0
            except ValueError:
                is_sound = False
            if not is_sound:
                raise ValueError("each server needs a host, and any port must be from 1 to 65535")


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
    waiting_connections: Count = 1000
    silence_seconds: Count = 15
    keepalive_seconds: Annotated[int, Meta(ge=2, le=30_000)] = 60
    resend_seconds: Count = 15
    gap_bytes: Count = 4 * MIB
    messages_per_second: Count = 100_000
    open_orders: Count = 1_000_000
    subscriptions: Count = 500
    unread_bytes: Count = 64 * MIB
    http_body_bytes: Count = MIB


class Session(Struct, frozen=True):
    id: Name
    protocol: Protocol = "fix"
    participant: Name | None = None
    market: MarketName = "pts"
    fix_version: VersionName = "4.2"
    dialect: Dialect = "odx"
    sequence_reset: Literal["daily", "never"] = "daily"
    password: str | None = None
    password_env: str | None = None
    password_file: Path | None = None
    allow: tuple[Network, ...] = ()
    capacity: Capacity = "agency"
    value_cap: Count | None = None
    raised_value_cap: Count | None = None
    self_trade: SelfTradeMode = "allow"
    cancel_on_disconnect: bool = False
    fills_only: bool = False
    faults: bool = False
    desk: Name | None = None
    firm: Annotated[int, Meta(ge=0, le=2**32 - 1)] = 0

    def __post_init__(self) -> None:
        if self.participant is None and self.protocol not in ("itch", "market_data"):
            raise ValueError(f"{self.id} needs a participant")
        if self.participant is not None and self.protocol == "market_data":
            raise ValueError("a market_data session has a market, and no participant")
        if self.fix_version != "4.2" and not self.speaks_fix:
            raise ValueError("fix_version is for a FIX session")
        if self.dialect == "odx_strict" and self.fix_version != "4.2":
            raise ValueError("odx_strict is FIX 4.2 only; use the dialect odx or plain")
        if self.dialect == "odx_strict" and self.protocol == "market_data":
            raise ValueError("odx_strict has no market data; use the dialect odx or plain")
        if self.protocol == "ouch" and self.market != "pts":
            raise ValueError("OUCH is offered on pts only")
        if (
            sum(each is not None for each in (self.password, self.password_env, self.password_file))
            > 1
        ):
            raise ValueError("give only one of password, password_env and password_file")
        password = self.password or ""
        if self.password == "" or not password.isprintable():
            raise ValueError("a password cannot be empty, or hold control characters")
        if not self.speaks_fix and (
            len(self.id) > 6 or len(password) > 10 or not password.isascii()
        ):
            raise ValueError(
                "SoupBinTCP allows an id of 6 characters, and a password of 10 in ASCII"
            )
        if self.fills_only and self.protocol != "drop_copy":
            raise ValueError("fills_only is for a drop_copy session")
        if self.sequence_reset != "daily" and not self.speaks_fix:
            raise ValueError("sequence_reset is for a FIX session")
        if self.cancel_on_disconnect and self.market == "start":
            raise ValueError("cancel_on_disconnect is not offered on start")
        if self.self_trade != "allow" and self.market != "pts":
            raise ValueError("self_trade prevention is offered on pts only")

    def __repr__(self) -> str:
        return f"Session({self.id})"  # never the password

    @property
    def enters_orders(self) -> bool:
        return self.protocol in ("fix", "ouch")

    @property
    def speaks_fix(self) -> bool:
        return self.protocol in OVER_FIX

    @property
    def has_market(self) -> bool:
        return self.enters_orders or self.protocol == "market_data"

    @property
    def profile(self) -> Profile:
        if self.dialect != "odx_strict":
            return profile_of(self.fix_version, self.dialect)
        service: Service = "start" if self.market == "start" else "pts"
        return profile_of("4.2", self.dialect, service if self.enters_orders else "drop_copy")

    @property
    def role(self) -> tuple[str | None, ...]:
        """What a client that is logged on takes it to be."""
        return self.protocol, self.participant, self.market, self.fix_version, self.dialect

    def comparable(self, password: bytes) -> bytes:
        """SoupBinTCP ignores the case of a password."""
        return password if self.speaks_fix else password.upper()


class Config(Struct, frozen=True):
    comp_id: Name = "VENUE"
    listen: Listen = Listen(fix=9878, http=8080)
    tls: Tls | None = None
    allow: dict[PortName, tuple[Network, ...]] = field(default_factory=dict)
    mold: Mold | None = None
    clock: ClockConfig = ClockConfig("real")
    durability: Durability = "disk"
    replication: Replication | None = None
    calendar: CalendarConfig = CalendarConfig()
    limits: Limits = Limits()
    fees: Fees = field(default_factory=Fees)
    surveillance: Thresholds = Thresholds()
    liquidity_seed: int = 1
    participants: tuple[Participant, ...] = ()
    sessions: tuple[Session, ...] = ()
    instruments: tuple[Instrument, ...] = ()

    def allowed_on(self, port: str) -> tuple[Network, ...]:
        return next((networks for name, networks in self.allow.items() if name == port), ())

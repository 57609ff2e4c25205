"""What a data folder remembers of its stream, and of the other venues on it."""

import secrets
import socket
import time
from pathlib import Path

from msgspec import Struct, field, structs

from jpvenue.core.units import Instant
from jpvenue.journal.backup import REPLICA
from jpvenue.journal.side_file import SideFile, read_side_file


class Member(Struct):
    """One venue's copy, as that venue tells the others of it."""

    id: str
    place: str = ""  # its host and folder
    stream: str = ""  # the name and the time of making; empty if it has never been on one
    sequence: int = 0  # the last message that it has taken in
    batch: int = 0
    wall: Instant = 0  # of that batch
    led_last: bool = False  # as far as it knows, no other venue has written since it did
    is_primary: bool = False
    trouble: str | None = None  # why a primary can store nothing
    time: Instant = 0
    run: str = ""  # another each time that its venue starts
    forgotten: list[str] = field(default_factory=list)  # the ids of those that are gone for good


class _Stored(Struct):
    own: Member
    others: dict[str, Member] = field(default_factory=dict)
    is_promoted: bool = False


class Membership:
    """Only the holder of the folder's lock may make one."""

    def __init__(self, folder: Path) -> None:
        stored, self._file = _read(folder / REPLICA), SideFile(folder / REPLICA)
        self.own, self.others, self.is_promoted = stored.own, stored.others, stored.is_promoted
        self.own.place = f"{socket.gethostname()}:{folder.resolve()}"
        self.own.is_primary, self.own.trouble, self.own.run = False, None, _new_id()
        self._heard_at: dict[str, float] = {}

    def close(self) -> None:
        self.save(synced=True)
        self._file.close()

    def advance(self, stream: str, sequence: int, end: tuple[int, Instant], leads: bool) -> None:
        """The stream, up to this message, holds just what this copy does."""
        own = self.own
        is_news = (own.stream, own.led_last, self.is_promoted) != (stream, leads, False)
        own.stream, own.sequence, own.led_last = stream, sequence, leads
        (own.batch, own.wall), self.is_promoted = end, False
        self.save(synced=is_news)

    def hear(self, member: Member) -> None:
        own = self.own
        self._heard_at[member.id] = time.monotonic()
        if member.id == own.id and member.run != own.run and not own.is_primary:
            own.id, own.led_last = _new_id(), False  # one folder is a plain copy of the other
            self._heard_at[own.id] = time.monotonic()
        if member.id == own.id:
            return
        before = self.others.get(member.id)
        # A folder that was made afresh takes the place of the old one.
        self.others = {
            key: each
            for key, each in self.others.items()
            if each.place != member.place and key not in member.forgotten
        }
        self.others[member.id] = structs.replace(member, time=time.time_ns())
        own.forgotten = [each for each in own.forgotten if each != member.id]
        if before is None or before.batch != member.batch:
            self.save(synced=before is None)

    def silence(self, member: Member) -> float:
        """Seconds since this process last heard from it."""
        return time.monotonic() - self._heard_at.get(member.id, float("-inf"))

    def forget(self, member: Member) -> None:
        del self.others[member.id]
        self.own.forgotten.append(member.id)
        self.save(synced=True)

    def promote(self) -> None:
        """The operator vouches for this copy, whatever is remembered of the others."""
        self.is_promoted, self.others = True, {}

    def save(self, synced: bool = False) -> None:
        self._file.write(_Stored(self.own, self.others, self.is_promoted), synced)


def _new_id() -> str:
    return secrets.token_hex(4)


def _read(path: Path) -> _Stored:
    """A file that is torn, or is a backup's, has been on a stream and can prove nothing."""
    is_torn = path.exists() and path.stat().st_size > 0
    unknown = Member(_new_id(), stream="unknown" if is_torn else "")
    return read_side_file(path, _Stored) or _Stored(unknown)

"""How a running venue tells its tools where it is: two private files in the data folder."""

import os
import secrets
import ssl
from pathlib import Path

import msgspec
from msgspec import Struct

from jpvenue.errors import UsageError

_ADDRESSES = "venue.json"
_TOKEN = "token"


class Endpoints(Struct, frozen=True):
    comp_id: str
    host: str
    ports: dict[str, int]
    pid: int
    feed_login: tuple[str, str]
    certificates: dict[str, str]  # for each port that has TLS

    def tls(self, name: str) -> ssl.SSLContext | None:
        """A client context that trusts the venue's own certificate, whatever name is on it."""
        if name not in self.certificates:
            return None
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.check_hostname = False
        context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
        context.load_verify_locations(self.certificates[name])
        return context

    def port(self, name: str) -> int:
        if name not in self.ports:
            raise UsageError(f"the venue has no {name} port; add `{name}` under `listen`")
        return self.ports[name]


def publish(folder: Path, endpoints: Endpoints) -> None:
    _write_private(folder / _ADDRESSES, msgspec.json.encode(endpoints))


def withdraw(folder: Path) -> None:
    (folder / _ADDRESSES).unlink(missing_ok=True)


def find(folder: Path) -> Endpoints:
    try:
        return msgspec.json.decode((folder / _ADDRESSES).read_bytes(), type=Endpoints)
    except PermissionError:
        raise UsageError(f"{folder} is private to the user who runs the venue") from None
    except (OSError, ValueError):
        raise not_running(folder) from None


def not_running(folder: Path) -> UsageError:
    return UsageError(f"no venue is running on {folder}; start one with `jpvenue serve --data DIR`")


def token(folder: Path) -> str:
    """Made on first use. Delete the file and restart the venue to change it."""
    path = folder / _TOKEN
    if not path.exists() or not path.read_text().strip():
        _write_private(path, secrets.token_urlsafe(32).encode())
    return path.read_text().strip()


def _write_private(path: Path, data: bytes) -> None:
    draft = path.with_suffix(".new")
    with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(data)
    draft.replace(path)

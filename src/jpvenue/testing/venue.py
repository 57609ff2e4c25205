"""A venue in a process of its own, on free ports."""

import json
import re
import select
import shutil
import signal
import ssl
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, Self

from jpvenue.config.list_file import anchored
from jpvenue.errors import UsageError, VenueError
from jpvenue.inputs.yaml_tree import read_yaml
from jpvenue.journal.reader import JournalReader
from jpvenue.ops import client, endpoints
from jpvenue.ops.verbs import VERBS
from jpvenue.posttrade.history import History
from jpvenue.posttrade.request import Request
from jpvenue.resources import EXAMPLE_CONFIG
from jpvenue.testing.fix_client import FixClient
from jpvenue.testing.itch_client import ItchClient
from jpvenue.testing.ouch_client import OuchClient
from jpvenue.testing.ports import ReservedPorts
from jpvenue.testing.soup_client import SoupClient

_PROGRAM = "jpvenue.cli.private_venue"
_PATIENCE_SECONDS = 120


class Venue:
    """The packaged example, with a manual clock at 10:00 on Monday 21 December 2026.

    Each top-level key of `config` replaces the example's. `data` is a temporary folder unless
    given. Use it in a `with` block, or call `start` and `close`. It ends with this process in any
    case.
    """

    def __init__(
        self, config: Mapping[str, Any] | None = None, data: Path | str | None = None
    ) -> None:
        example = read_yaml(EXAMPLE_CONFIG)
        self.config: dict[str, Any] = {
            **example,
            "listen": {name: 0 for name in example["listen"] if name != "host"},
            "clock": {"mode": "manual", "start": example["clock"]["start"]},
            "durability": "process",
            "mold": None,
            **(config or {}),
        }
        self.config["instruments"] = anchored(self.config["instruments"], Path())
        self._scratch = Path(tempfile.mkdtemp(prefix="jpvenue-"))
        self.data = Path(data) if data else self._scratch / "data"
        self.console_url: str | None = None  # the link that signs in, once it has started
        self._process: subprocess.Popen[bytes] | None = None
        self._clients: list[FixClient | SoupClient] = []
        self._endpoints: endpoints.Endpoints | None = None  # as it last started
        self._pinned: dict[str, int] = {}  # in place of each 0 under `listen`
        self._reserved = ReservedPorts()
        self._is_kept = False

    def __enter__(self) -> Self:
        try:
            self.start()
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def comp_id(self) -> str:
        return self._where().comp_id

    @property
    def host(self) -> str:
        return self._where().host

    @property
    def ports(self) -> dict[str, int]:
        """By their names under `listen`. They stay the same through `stop`, `kill` and `start`."""
        return self._where().ports

    @property
    def pid(self) -> int:
        return endpoints.find(self.data).pid

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def start(self) -> None:
        """Returns once it is ready. After `stop` or `kill`, it goes on from its stored data."""
        if self.is_running:
            raise UsageError("the venue is running already; stop or kill it first")
        self._end(None)
        self._pinned = self._reserved.hand_over()
        config, errors = self._write_config(), self._scratch / "errors"
        command: list[str | Path] = [sys.executable, "-m", _PROGRAM, config, self.data]
        with errors.open("wb") as stderr:
            pipe = subprocess.PIPE
            process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=stderr, bufsize=0)
        self._process, printed = process, b""
        assert process.stdout is not None
        while not printed.endswith(b"ready\n"):
            readable, _, _ = select.select([process.stdout], [], [], _PATIENCE_SECONDS)
            if not (more := process.stdout.read(1 << 16) if readable else b""):
                failure = (
                    UsageError
                    if self._end(None if readable else signal.SIGKILL) == 2
                    else VenueError
                )
                raise failure(self.errors().strip().removeprefix("jpvenue: ") or "it did not start")
            printed += more
        link = re.search(rb"https?://\S+", printed)
        self.console_url = link[0].decode() if link else None
        self._endpoints = endpoints.find(self.data)

    def reload(self) -> Any:
        """Apply what has been changed in `config`, without a restart. Gives the verb's JSON."""
        self._write_config()
        return self.ctl("reload")

    def stop(self) -> int:
        """Stop it cleanly, and return its exit status."""
        return self._end(signal.SIGTERM)

    def kill(self) -> None:
        self._end(signal.SIGKILL)

    def errors(self) -> str:
        """What it has printed on standard error since it last started."""
        return (self._scratch / "errors").read_text(errors="replace")

    def close(self) -> None:
        self.close_clients()
        self.stop()
        self._reserved.close()
        if not self._is_kept:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def keep(self) -> None:
        """Leave the temporary data folder in place at `close`."""
        self._is_kept = True

    def close_clients(self) -> None:
        """Those that `fix`, `ouch` and `itch` made."""
        while self._clients:
            self._clients.pop().close()

    def ctl(self, verb: str, /, *values: Any, **arguments: Any) -> Any:
        """Any verb of `jpvenue ctl`, as in `ctl("halt", "7203", until="10:30")`. Gives its JSON."""
        names = (
            [each.name for each in VERBS[verb].parameters if each.positional]
            if verb in VERBS
            else []
        )
        if verb in VERBS and len(values) > len(names):
            raise UsageError(f"{verb} takes {len(names)} values by position; name the others")
        return client.call(self.data, verb, dict(zip(names, values, strict=False)) | arguments)

    def wait(self, session: str, kind: str, timeout: float | None = None) -> Any:
        """For a `logon`, or for the next `order`, `cancel` or `replace`. Raises TimeoutError."""
        return self.ctl("wait", session, kind, timeout=_decimal(timeout))

    def fill(self, order_id: int | str, quantity: int | None = None, price: Any = None) -> Any:
        """The house trades with the order: by default all of it, at its own price."""
        return self.ctl("fill", order_id, quantity=quantity, price=price)

    def fault(
        self, session: str, kind: str, seconds: float | None = None, reason: str | None = None
    ) -> Any:
        return self.ctl("fault", session, kind, seconds=_decimal(seconds), reason=reason)

    def reset(self, at: str = "10:00", fresh_sessions: bool = False) -> Any:
        """The next business day, with empty books and each instrument as configured."""
        return self.ctl("reset", at=at, fresh_sessions=fresh_sessions)

    def conformance(self, session: str) -> dict[str, dict[str, Any]]:
        """Today's checks of the session's client, by id: `status`, `evidence` and `cure`."""
        from jpvenue.posttrade import reports

        if self.is_running:
            self.ctl("status")  # so that all it has received is stored
        with JournalReader(self.data) as reader:
            built = reports.build(History(reader), Request("conformance", session=session))
        return {row["id"]: row for row in built.tables["checks"].records()}

    def fix(self, session: str, password: str | None = None) -> FixClient:
        """A FIX client that is logged on, in the session's version."""
        password, version = password or self._password(session) or None, self._version(session)
        connected = FixClient(session, self.comp_id, password, fix_version=version)
        self._clients.append(connected)
        connected.logon(self.host, self.ports["fix"], reset=True, tls=self._tls("fix"))
        return connected

    def ouch(self, session: str) -> OuchClient:
        """An OUCH client that is logged in, from the day's first message."""
        connected = OuchClient(session, self._password(session))
        self._clients.append(connected)
        connected.login(self.host, self.ports["ouch"], tls=self._tls("ouch"))
        return connected

    def itch(self, session: str, market: Literal["pts", "start"] = "pts") -> ItchClient:
        """An ITCH client that is logged in, from the day's first message."""
        connected = ItchClient(session, self._password(session), market)
        self._clients.append(connected)
        port = "itch" if market == "pts" else "start_itch"
        connected.login(self.host, self.ports[port], tls=self._tls(port))
        return connected

    def _write_config(self) -> Path:
        path, config = self._scratch / "venue.yaml", dict(self.config)
        if pinned := self._left_to_chance(self._pinned):
            config["listen"] = {**config["listen"], **pinned}
        path.write_text(json.dumps(config, default=str, indent=1, ensure_ascii=False), "utf-8")
        return path

    def _left_to_chance(self, ports: dict[str, int]) -> dict[str, int]:
        return {n: port for n, port in ports.items() if str(self.config["listen"].get(n)) == "0"}

    def _where(self) -> endpoints.Endpoints:
        """A standby opens more ports when it takes over, so a running venue is asked each time."""
        if self.is_running or self._endpoints is None:
            self._endpoints = endpoints.find(self.data)
        return self._endpoints

    def _tls(self, port: str) -> ssl.SSLContext | None:
        return endpoints.find(self.data).tls(port)

    def _password(self, session: str) -> str:
        return str(self._keys_of(session).get("password") or "")

    def _version(self, session: str) -> str:
        keys = self._keys_of(session)
        if not keys and "http" in self.ports:  # `add-session` may have made it
            keys = next((row for row in self.ctl("sessions") if row["id"] == session), keys)
        return str(keys.get("fix_version") or "4.2")

    def _keys_of(self, session: str) -> Mapping[str, Any]:
        return next((each for each in self.config["sessions"] if each.get("id") == session), {})

    def _end(self, how: signal.Signals | None) -> int:
        process, self._process = self._process, None
        if process is None:
            return 0
        with process:
            if how is not None:
                process.send_signal(how)
            try:
                return process.wait(_PATIENCE_SECONDS)
            finally:
                process.kill()
                if (where := self._endpoints) is not None:
                    self._reserved.hold(where.host, self._left_to_chance(where.ports))


def _decimal(seconds: float | None) -> str | None:
    return None if seconds is None else f"{Decimal(f'{seconds:.6f}').normalize():f}"

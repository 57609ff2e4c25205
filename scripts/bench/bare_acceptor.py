"""The baseline: a Python QuickFIX acceptor that answers every request with one canned report."""

import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import quickfix as fix

from jpvenue.gateways.fix.acceptor import session_settings
from jpvenue.protocols.fix.profiles import profile_of

_REPORT = (
    "8=FIX.4.2|9=0|35=8|6=0|11=canned|14=0|17=1|20=0|37=1|38=100|39=0|44=2500|54=1|55=7203|"
    "60=20261221-01:00:00.000|150=0|151=100|10=000|"
)


class _Canned(fix.Application):
    report = fix.Message(_REPORT.replace("|", "\x01"), False)

    def fromApp(self, message: fix.Message, session: fix.SessionID) -> None:
        fix.Session.sendToTarget(self.report, session)

    def ignore(self, *arguments: object) -> None:
        pass

    onCreate = onLogon = onLogout = toAdmin = fromAdmin = toApp = ignore


@contextmanager
def bare_acceptor() -> Iterator[int]:
    """Yields its port. QuickFIX opens that on every interface, so only loopback may log on."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", __name__, str(port), folder]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            process.stdout.readline()
            try:
                yield port
            finally:
                process.kill()


def _serve(port: str, folder: str) -> None:
    defaults = {
        "ConnectionType": "acceptor",
        "SocketAcceptPort": port,
        "SocketNodelay": "Y",
        "AllowedRemoteAddresses": "127.0.0.1",
        "NonStopSession": "Y",
        "DataDictionary": str(profile_of().dictionary),
        "FileStorePath": folder,
        "FileLogPath": folder,
    }
    settings = session_settings(defaults, [(fix.SessionID("FIX.4.2", "VENUE", "FIX0"), {})])
    store, log = fix.FileStoreFactory(settings), fix.FileLogFactory(settings)
    acceptor = fix.SocketAcceptor(_Canned(), store, settings, log)
    acceptor.start()
    print("ready", flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    _serve(*sys.argv[1:])

"""A real NATS cluster on loopback, with every write synced if the server offers that."""

import asyncio
import json
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Awaitable, Callable
from contextlib import ExitStack, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, Self

import nats
from nats.js import JetStreamContext
from nats.js.api import StreamState

from jpvenue.testing.ports import ReservedPorts

SERVER = shutil.which("nats-server") or shutil.which("nats-server", path="/usr/sbin")  # Debian's
STREAM = "JPVENUE"


def get_json(port: int, path: str) -> Any:
    connection = HTTPConnection("127.0.0.1", port, timeout=2)
    try:
        connection.request("GET", path)
        return json.loads(connection.getresponse().read())
    finally:
        connection.close()


class Cluster:
    def __init__(self, size: int = 3, **settings: Any) -> None:
        """`settings` go into each server's config."""
        if SERVER is None:
            raise SystemExit("This needs nats-server on the PATH. Debian has it as a package.")
        self._size, self._settings = size, settings
        printed = subprocess.check_output([SERVER, "--version"], text=True)
        self._syncing = {} if " v2.9." in printed else {"sync_interval": "always"}
        self._folder = tempfile.TemporaryDirectory(prefix="jpvenue-nats-")
        with ExitStack() as held:
            probes = [held.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(9)]
            ports = [probe.getsockname()[1] for probe in probes]
        self._reserved = ReservedPorts()  # or another process may take one before its node starts
        self._reserved.hold("127.0.0.1", {str(port): port for port in ports})
        self._reserved.hand_over()
        self._clients, self._routes, self._monitors = ports[:size], ports[3 : 3 + size], ports[6:]
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self.servers = [f"nats://127.0.0.1:{port}" for port in self._clients]
        self.config = {"replication": {"servers": self.servers, "replicas": size}}

    def __enter__(self) -> Self:
        """NATS 2.10 now and then forms a new cluster without its slowest node."""
        for _ in range(3):
            for node in range(self._size):
                self.start(node)
            if self._size == 1 or self._forms():
                return self
            for node in range(self._size):
                self.kill(node)
                shutil.rmtree(self.store(node), ignore_errors=True)
        raise AssertionError("the NATS nodes did not form a cluster")

    def _forms(self) -> bool:
        for _ in range(200):
            for monitor in self._monitors:
                with suppress(OSError, LookupError):
                    if len(get_json(monitor, "/jsz")["meta_cluster"]["replicas"]) == self._size - 1:
                        return True
            time.sleep(0.1)
        return False

    def __exit__(self, *exception: object) -> None:
        for node in list(self._processes):
            self.kill(node)
        self._reserved.close()
        self._folder.cleanup()

    def store(self, node: int) -> str:
        return f"{self._folder.name}/{node}"

    def start(self, node: int) -> None:
        settings: dict[str, Any] = {
            "server_name": f"node{node}",
            "listen": f"127.0.0.1:{self._clients[node]}",
            "http": f"127.0.0.1:{self._monitors[node]}",
            "jetstream": {"store_dir": self.store(node), **self._syncing},
            "cluster": {
                "name": "drill",
                "listen": f"127.0.0.1:{self._routes[node]}",
                "routes": [f"nats://127.0.0.1:{port}" for port in self._routes],
            },
        }
        if self._size == 1:
            del settings["cluster"]
        path = Path(self._folder.name) / f"{node}.conf"
        path.write_text(json.dumps(settings | self._settings, indent=1))
        self._processes[node] = subprocess.Popen([SERVER, "-c", path], stderr=subprocess.DEVNULL)

    def kill(self, node: int) -> None:
        with self._processes.pop(node) as process:
            process.kill()

    def administer(self, action: Callable[[JetStreamContext], Awaitable[Any]]) -> Any:
        """As NATS's own operator would."""

        async def quiet(error: Exception) -> None:
            pass

        async def run() -> Any:
            client = await nats.connect(self.servers, error_cb=quiet, reconnect_time_wait=0.05)
            try:
                return await action(client.jetstream(timeout=30))
            finally:
                await client.close()

        return asyncio.run(run())

    def purge(self) -> None:
        self.administer(lambda jetstream: jetstream.purge_stream(STREAM))

    def delete(self) -> None:
        self.administer(lambda jetstream: jetstream.delete_stream(STREAM))

    def state(self) -> StreamState:
        return self.administer(lambda jetstream: jetstream.stream_info(STREAM)).state

    def stream_leader(self) -> int:
        for _ in range(600):
            for node in self._processes:
                with suppress(OSError, LookupError):
                    [account] = get_json(self._monitors[node], "/jsz?streams=true")[
                        "account_details"
                    ]
                    if account["stream_detail"][0]["cluster"]["leader"] == f"node{node}":
                        return node
            time.sleep(0.1)
        raise AssertionError("the stream has no leader")

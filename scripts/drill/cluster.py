"""A real three-node NATS cluster on loopback, with every write synced."""

import json
import socket
import subprocess
import sysconfig
import tempfile
import time
from contextlib import ExitStack, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, Self

_SERVER = Path(sysconfig.get_path("scripts")) / "nats-server"
_NODES = range(3)


def get_json(port: int, path: str) -> Any:
    connection = HTTPConnection("127.0.0.1", port, timeout=2)
    try:
        connection.request("GET", path)
        return json.loads(connection.getresponse().read())
    finally:
        connection.close()


class Cluster:
    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="jpvenue-nats-")
        with ExitStack() as held:
            probes = [held.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(9)]
            ports = [probe.getsockname()[1] for probe in probes]
        self._clients, self._routes, self._monitors = ports[:3], ports[3:6], ports[6:]
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self.config = {"replication": {"servers": [f"nats://127.0.0.1:{p}" for p in self._clients]}}

    def __enter__(self) -> Self:
        for node in _NODES:
            self.start(node)
        return self

    def __exit__(self, *exception: object) -> None:
        for node in list(self._processes):
            self.kill(node)
        self._folder.cleanup()

    def start(self, node: int) -> None:
        settings = {
            "server_name": f"node{node}",
            "listen": f"127.0.0.1:{self._clients[node]}",
            "http": f"127.0.0.1:{self._monitors[node]}",
            "jetstream": {"store_dir": f"{self._folder.name}/{node}", "sync_interval": "always"},
            "cluster": {
                "name": "drill",
                "listen": f"127.0.0.1:{self._routes[node]}",
                "routes": [f"nats://127.0.0.1:{port}" for port in self._routes],
            },
        }
        path = Path(self._folder.name) / f"{node}.conf"
        path.write_text(json.dumps(settings, indent=1))
        self._processes[node] = subprocess.Popen([_SERVER, "-c", path], stderr=subprocess.DEVNULL)

    def kill(self, node: int) -> None:
        with self._processes.pop(node) as process:
            process.kill()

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

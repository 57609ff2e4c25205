"""A QuickFIX initiator's settings, to suit a venue's config."""

from pathlib import Path

from jpvenue.config.schema import Config
from jpvenue.protocols.fix.profiles import ODX, PROFILES


def initiator_settings(config: Config, port: int | None, folder: Path, dictionaries: Path) -> str:
    """Its store and its logs go in `folder`."""
    lines = [
        "[DEFAULT]",
        "ConnectionType=initiator",
        f"BeginString={ODX.begin_string}",
        f"TargetCompID={config.comp_id}",
        f"SocketConnectHost={config.listen.host}",
        f"SocketConnectPort={port}",
        "HeartBtInt=30",
        "ReconnectInterval=1",
        "# Neither side resets its numbers, so what a cut line loses is sent again.",
        "# If you delete the venue's data folder, delete FileStorePath with it.",
        "# QuickFIX before 1.16 needs StartTime and EndTime in place of this.",
        "NonStopSession=Y",
        f"FileStorePath={folder / 'store'}",
        f"FileLogPath={folder / 'log'}",
    ]
    for session in config.sessions:
        if session.speaks_fix and session.password is None:
            dictionary = dictionaries / PROFILES[session.dialect].dictionary.name
            lines += ["", "[SESSION]", f"SenderCompID={session.id}", f"DataDictionary={dictionary}"]
    return "\n".join(lines) + "\n"

"""A QuickFIX initiator's settings, to suit a venue's config."""

from pathlib import Path

from jpvenue.config.schema import Config
from jpvenue.protocols.fix.profiles import TRANSPORT_DICTIONARY


def initiator_settings(config: Config, port: int | None, folder: Path, dictionaries: Path) -> str:
    """Its store and its logs go in `folder`."""
    lines = [
        "[DEFAULT]",
        "ConnectionType=initiator",
        "BeginString=FIX.4.2",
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
            profile = session.profile
            files = (
                dictionaries / each.name for each in (profile.dictionary, TRANSPORT_DICTIONARY)
            )
            keys = {"SenderCompID": session.id, "BeginString": profile.version.begin_string}
            keys |= profile.quickfix_settings(*files)
            lines += ["", "[SESSION]", *(f"{key}={value}" for key, value in keys.items())]
    return "\n".join(lines) + "\n"

"""The config file of a venue that is running."""

import asyncio
from dataclasses import dataclass
from pathlib import Path

from jpvenue.config.load import load_config
from jpvenue.config.schema import Config
from jpvenue.errors import UsageError

_NEED_A_RESTART = (
    "comp_id",
    "listen",
    "tls",
    "mold",
    "clock",
    "durability",
    "replication",
    "liquidity_seed",
)


@dataclass
class ConfigFile:
    path: Path
    config: Config  # as it was last applied

    async def read_again(self) -> Config:
        """It is read on a thread, since a long one takes seconds. Raises UsageError."""
        edited = await asyncio.to_thread(load_config, self.path)
        keys = [key for key in _NEED_A_RESTART if getattr(edited, key) != getattr(self.config, key)]
        if keys:
            raise UsageError(
                f"{self.path}: a change of {' and '.join(keys)} needs a restart; "
                "put it back as it was to reload the rest"
            )
        return edited

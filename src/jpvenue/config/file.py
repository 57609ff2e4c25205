"""The config file of a venue that is running."""

import asyncio
import re
from dataclasses import dataclass, field
from pathlib import Path

from jpvenue.config.load import load_config
from jpvenue.config.schema import Config
from jpvenue.errors import UsageError
from jpvenue.inputs.files import read_text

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
    warnings: list[str] = field(default_factory=list)  # of the last reading

    async def read_again(self) -> Config:
        """It is read on a thread, since a long one takes seconds. Raises UsageError."""
        warnings: list[str] = []
        try:
            edited = await asyncio.to_thread(load_config, self.path, warnings.append)
        except UsageError as error:
            raise self._without_secrets(error) from None
        keys = [key for key in _NEED_A_RESTART if getattr(edited, key) != getattr(self.config, key)]
        if keys:
            raise UsageError(
                f"{self.path}: a change of {' and '.join(keys)} needs a restart; "
                "put it back as it was to reload the rest"
            )
        self.warnings = warnings
        return edited

    def _without_secrets(self, error: UsageError) -> UsageError:
        """An error may quote its line, and this one goes to the log."""
        place = re.match(rf"{re.escape(str(self.path))}, line (\d+)", str(error))
        if place is None or "'" not in str(error):
            return error
        lines = read_text(self.path).split("\n")[int(place[1]) - 1 :]
        if lines and "password" in lines[0].lower():
            return UsageError(
                f"{place[0]} has a mistake, which is not quoted since the line holds a password; "
                f"run `jpvenue check {self.path}`"
            )
        return error

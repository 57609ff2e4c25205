"""Runs the packaged order system against a throwaway venue."""

import shlex
import sys
from pathlib import Path

from jpvenue.config.initiator import initiator_settings
from jpvenue.config.load import config_from
from jpvenue.protocols.fix.profiles import DICTIONARIES
from jpvenue.resources import ORDER_SYSTEM
from jpvenue.testing import Venue


def driver_command(venue: Venue, session: str, source: Path = ORDER_SYSTEM) -> str:
    """Its QuickFIX settings and store go beside the venue's data folder."""
    folder = venue.data.parent
    config, settings = config_from(venue.config, folder), folder / "initiator.cfg"
    text = initiator_settings(config, venue.ports["fix"], folder, DICTIONARIES)
    settings.write_text(text, "utf-8")
    return shlex.join([sys.executable, "-B", str(source / "driver.py"), str(settings), session])

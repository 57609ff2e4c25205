"""A log's time that no venue's clock can show."""

import pytest

from jpvenue.config.load import config_from
from jpvenue.replay.setting import setting_for
from jpvenue.replay.tape import read_tape


@pytest.mark.parametrize("day", ["22621021", "19700102"])
def test_sending_time_stands_in_for_it(tmp_path, day):
    log = (
        "8=FIX.4.2|9=0|35=D|49=C|52=20261221-01:00:00|11=a|55=7203|54=1|38=100|40=2|44=2500|"
        f"60={day}-01:00:00|10=000|"
    )
    config = config_from(setting_for(read_tape([log]), None).config, tmp_path / "venue.yaml")
    assert str(config.clock.start.date()) == "2026-12-21"

"""The drills must be able to fail."""

import shutil
from argparse import Namespace

import pytest

from jpvenue.testing import Venue, ouch
from scripts.drill import batches
from scripts.drill.crowd import CONFIG
from scripts.drill.outcome import Outcome
from scripts.drill.reconcile import Stored, reconcile
from scripts.drill.rounds import Rounds, crowd_on


def test_any_report_that_is_dropped_or_doubled_is_noticed():
    with Venue(CONFIG) as venue:
        crowd = crowd_on([venue], seed=1)
        while not all(trader.fills() for trader in crowd.traders):
            crowd.wait_for_trading()
        crowd.finish()
        stored = Stored(venue.data)
        assert reconcile(crowd, stored).faults == []

        def noticed(heard, kind_of):
            one_of_each = {kind_of(message): at for at, message in enumerate(heard)}
            one_of_each.pop(ouch.SystemEvent, None)
            assert one_of_each
            whole = list(heard)
            for at in one_of_each.values():
                for times, verdict in ((0, "lost"), (2, "doubled")):
                    heard[at : at + 1] = [whole[at]] * times
                    assert verdict in str(reconcile(crowd, stored).faults), whole[at]
                    heard[:] = whole

        for client in (*crowd.fix, crowd.drop):
            noticed(client.messages, lambda message: (message.type, message.get(150)))
        noticed(crowd.ouch.messages, type)
        noticed(crowd.feed.matches, type)


def test_a_venue_that_does_not_come_back_is_a_fault_and_its_folder_is_kept():
    def fail(venue, chance):
        venue.kill()
        raise TimeoutError("it never came back")

    with Venue(CONFIG) as venue:
        outcome = Rounds([venue], fail, seed=1).run(1)
    [fault], [folder] = outcome.faults, outcome.kept
    assert "it never came back" in fault
    assert (folder / "journal.sqlite").exists()
    shutil.rmtree(folder.parent)


def _batch(kills, seed):
    outcome = Outcome(faults=["a fill was lost"] * (seed == 3), trades=seed)
    outcome.failures["kills"] = kills
    return outcome


@pytest.mark.parametrize(("count", "status", "trades"), [(2, 0, 3), (3, 1, 6)])
def test_batches_share_the_kills_and_any_fault_fails_the_run(capsys, count, status, trades):
    assert batches.run(_batch, 11, Namespace(batches=count, jobs=2, seed=1)) == status
    total = capsys.readouterr().out.splitlines()[-1]
    assert total.startswith("11 kills")
    assert f" {trades} trades" in total
    assert total.endswith(f": {status} discrepancies")

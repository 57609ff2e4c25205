"""QuickFIX and fixcore, each set up by `jpvenue init` and then left alone."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from collections import Counter
from contextlib import contextmanager

import pytest

from jpvenue.inputs.yaml_tree import read_yaml
from jpvenue.testing import Venue
from tests.support.strict_client import request
from tests.support.wire import (
    ORDER,
    ROOT,
    eventually,
    jpvenue,
    noted,
    notes,
    reserved_port,
    session_row,
    stock_dictionaries,
    tags,
)

pytestmark = pytest.mark.parametrize("engine", ["quickfix", "fixcore"])


class OrderSystem:
    def __init__(self, process):
        self.heard, self.entered, self._process = [], [], process

    def buy(self, count, price, more=()):
        """Returns their ClOrdIDs once its engine has them, connected or not."""
        names = [f"o{len(self.entered) + n}" for n in range(count)]
        self.entered += names
        for name in names:
            self.send({11: name, **ORDER, 44: price, 60: "20261221-01:00:00", **dict(more)})
        return names

    def send(self, fields):
        print(json.dumps(fields), file=self._process.stdin, flush=True)
        while self._read():
            pass

    def ask(self, fields, answer):
        """The next message of that type."""
        seen = len(self.heard)
        self.send(fields)
        while not (found := [each for each in self.heard[seen:] if each["35"] == answer]):
            self._read()
        return found[0]

    def await_logon(self):
        """QuickFIX only stores what it is given during a logon, until a heartbeat shows the gap."""
        while not self.heard:
            self._read()

    def await_reports(self, names, exec_type):
        while not {(name, exec_type) for name in names} <= {
            tags(m, "11", "150") for m in self.heard
        }:
            self._read()

    def _read(self):
        message = json.loads(self._process.stdout.readline())
        self.heard += [message] if message else []
        return message


@contextmanager
def set_up_by_init(folder, engine, session="BROKER1", edit=str, **changes):
    jpvenue("init", folder, check=True)
    settings = folder / "initiator.cfg"
    if session != "BROKER1":
        settings = folder / "initiators" / f"{session}.cfg"
    parts = settings.read_text().split("[SESSION]")
    text = edit("[SESSION]".join(part for part in parts if "BROKER2" not in part))
    sessions = [
        dict(each) | changes if each["id"] == "BROKER1" else each
        for each in read_yaml(folder / "venue.yaml")["sessions"]
    ]
    command = [sys.executable, "-m", "tests.support.order_system", engine, settings]
    command += [re.findall("BeginString=(.*)", edit(parts[1]))[0], session]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        reserved_port() as port,
        Venue({"sessions": sessions, "listen": {"fix": port, "http": 0}}) as venue,
    ):
        settings.write_text(text.replace("=9878", f"={port}"))
        with subprocess.Popen(command, cwd=ROOT, **pipes) as process:
            try:
                yield venue, OrderSystem(process)
            finally:
                process.kill()
        assert "Traceback" not in venue.errors()


def sell(venue, count):
    with venue.fix("BROKER2") as seller:
        seller.order("7203", "sell", 100 * count, 2500)
        seller.logout()


def test_it_trades_through_three_day_rolls_restarts_and_a_cut_line(tmp_path, engine):
    with set_up_by_init(tmp_path, engine) as (venue, system):

        def cut():
            venue.ctl("fault", "BROKER1", "drop")
            return system.buy(3, 2500)

        def kill():
            os.kill(venue.pid, signal.SIGSTOP)  # so that these are sent, and never read
            names = system.buy(3, 2500)
            venue.kill()
            venue.start()
            return names

        def stop():
            assert venue.stop() == 0
            names = system.buy(3, 2500)
            venue.start()
            return names

        system.await_logon()
        for day, upset in ((22, cut), (23, kill), (24, stop), (25, cut)):
            first = system.buy(10, 2500)
            system.await_reports(first, "0")
            second = upset()
            sell(venue, 13)  # while it is still away
            system.await_reports(first + second, "2")
            assert (len(venue.ctl("trades")), venue.ctl("orders", session="BROKER1")) == (13, [])
            venue.ctl("clock", f"2026-12-{day}T10:00:00")
        assert {message["35"] for message in system.heard} == {"h", "8"}
        told = Counter(tags(m, "11", "150") for m in system.heard if m["35"] == "8")
        assert told == Counter((name, kind) for name in system.entered for kind in "02")


def test_on_a_session_that_resets_daily_it_enters_nothing_again(tmp_path, engine):
    with set_up_by_init(tmp_path, engine, sequence_reset="daily") as (venue, system):
        system.await_logon()
        names = system.buy(10, 2500)
        sell(venue, 10)
        system.await_reports(names, "2")
        venue.ctl("clock", "2026-12-22T10:00:00")
        eventually(lambda: sum("logon refused" in note for note in notes(venue)) >= 2)
        noted(venue, "set ResetOnLogon=Y in QuickFIX")
        assert tags(session_row(venue, "BROKER1"), "next_in", "next_out") == (1, 1)
        assert venue.ctl("orders", session="BROKER1") == []


def test_after_the_data_folder_is_deleted_it_enters_nothing_again(tmp_path, engine):
    with set_up_by_init(tmp_path, engine) as (venue, system):
        system.await_logon()
        names = system.buy(5, 2500)
        sell(venue, 5)
        system.await_reports(names, "2")
        venue.stop()
        shutil.rmtree(venue.data)
        venue.start()
        noted(venue, "delete the client's store")
        assert venue.ctl("orders", session="BROKER1") == []


def test_it_may_be_started_before_its_session_is_added(tmp_path, engine):
    with set_up_by_init(tmp_path, engine, id="OTHER") as (venue, system):
        eventually(lambda: sum("SenderCompID BROKER1" in note for note in notes(venue)) >= 3)
        names = system.buy(2, 2500)
        venue.ctl("add-session", "BROKER1", participant="P1", sequence_reset="never")
        system.await_reports(names, "0")
        assert not any("too low" in note for note in notes(venue))


@pytest.mark.parametrize(
    ("session", "version"), [("PLAIN1", "4.2"), ("FIX44", "4.4"), ("FIX50", "5.0SP2")]
)
@pytest.mark.parametrize("dictionary", ["stock", "ours"])
def test_it_trades_and_takes_market_data_in_each_version(
    tmp_path, engine, session, version, dictionary
):
    def validating(settings):
        if dictionary == "stock":
            application, transport = stock_dictionaries(version)
            settings = re.sub("(DataDictionary=).*", rf"\1{application}", settings)
            settings = re.sub("(TransportDataDictionary=).*", rf"\1{transport}", settings)
        return settings + "UseDataDictionary=Y\n"  # which is not fixcore's default

    is_later = version != "4.2"
    parties = {453: [{448: "DESK", 447: "D", 452: 3}, {448: "SATO", 447: "D", 452: 12}]}
    with set_up_by_init(tmp_path, engine, session, validating) as (venue, system):
        system.await_logon()
        names = system.buy(2, 2500, parties if is_later else {})
        system.await_reports(names, "0")
        os.kill(venue.pid, signal.SIGSTOP)  # so that its engine has to resend this one
        names += system.buy(1, 2500, parties if is_later else {})
        venue.kill()
        venue.start()
        sell(venue, 3)
        system.await_reports(names, "F" if is_later else "2")
        fills = [each["text"] for each in system.heard if "32" in each]
        assert [text.count("\x01448=") for text in fills] == [2 * is_later] * 3

        assert system.ask({35: "V", **request("r", ["6758", "7203"], depth=2)}, "W")["268"] == "4"
        assert system.ask({11: "rest", **ORDER, 60: "20261221-01:00:00"}, "X")["270"] == "2400"
        assert system.ask({35: "c", 320: "r", 321: 0, 55: "7203"}, "d")["55"] == "7203"
        assert system.ask({35: "e", 324: "r", 263: 0, 55: "7203"}, "f")["326"] == "17"
        if is_later:
            assert system.ask({35: "x", 320: "r", 559: 4}, "y")["146"] == "3"
            assert system.ask({35: "q", 11: "q", 530: 7}, "r")["533"] == "1"
        system.ask({35: "g", 335: "r", 263: 0}, "h")
        assert not {"3", "j"} & {each["35"] for each in system.heard}
        assert not any("rejected" in note for note in notes(venue))


def test_it_may_be_started_before_its_session_speaks_its_version(tmp_path, engine):
    def in_4_4(settings):
        return settings.replace("FIX.4.2", "FIX.4.4").replace("plain.xml", "plain-4.4.xml")

    with set_up_by_init(tmp_path, engine, "PLAIN1", in_4_4) as (venue, system):
        eventually(lambda: sum("speaks FIX 4.2" in note for note in notes(venue)) >= 3)
        with venue.fix("PLAIN1") as earlier:
            order = earlier.order("7203", "buy", 500, 2500, {11: "old"})
            earlier.logout()
        for _ in range(5):
            venue.fill(order[37], 100)
        names = system.buy(1, 2400)
        next(s for s in venue.config["sessions"] if s["id"] == "PLAIN1")["fix_version"] = "4.4"
        venue.reload()
        system.await_reports(names, "0")
        while len(fills := [each["14"] for each in system.heard if "32" in each]) < 5:
            system.ask({35: "g", 335: "r", 263: 0}, "h")
        assert fills == ["100", "200", "300", "400", "500"]

"""The venue's real gateways, engine and journal in this process, with no sockets."""

import asyncio
import shutil
import tempfile
from datetime import date, time
from functools import partial
from pathlib import Path
from time import time_ns

import simplefix

from jpvenue.config.file import ConfigFile
from jpvenue.config.load import config_from
from jpvenue.core.commands import AdvanceClock
from jpvenue.core.units import instant
from jpvenue.journal.recovery import recover
from jpvenue.journal.store import LocalJournal
from jpvenue.markets import new_engine
from jpvenue.ops.settings import Settings
from jpvenue.runtime.clock import Clock
from jpvenue.runtime.sequencer import Sequencer
from jpvenue.testing import FixMessage


class Wire(asyncio.Transport):
    """One connection, as the venue's end sees it. `read` and `send` are the client's end."""

    def __init__(self, rig):
        super().__init__({"peername": ("127.0.0.1", 1)})
        self.is_open = True
        self.connection = rig.settings.gateways.fix.new_connection()
        self._rig, self._parser = rig, simplefix.FixParser()
        self.connection.connection_made(self)

    def send(self, data):
        for start in range(0, len(data), 8192):
            if self.is_open:
                self._rig.run(partial(self.arrive, data[start : start + 8192]))

    def arrive(self, piece):
        self.connection.get_buffer(-1)[: len(piece)] = piece
        self.connection.buffer_updated(len(piece))

    def read(self):
        messages = iter(self._parser.get_message, None)
        return [FixMessage((int(t), v.decode("latin-1")) for t, v in m.pairs) for m in messages]

    def cut(self):
        self._rig.run(self.abort)

    def write(self, data):
        self._parser.append_buffer(data)

    def abort(self):
        if self.is_open:
            self.is_open = False
            asyncio.get_running_loop().call_soon(self.connection.connection_lost, None)

    def is_closing(self):
        return not self.is_open

    def can_write_eof(self):
        return False

    def get_write_buffer_size(self):
        return 0

    def _ignore(self, **options):
        pass

    close = abort
    set_write_buffer_limits = pause_reading = resume_reading = _ignore


class Rig:
    def __init__(self, session=(), limits=(), **config):
        self.steps, self.notes = [], []
        self._folder = Path(tempfile.mkdtemp())
        tree = {
            "clock": {"mode": "manual"},
            "limits": dict(limits),
            "participants": [{"id": "P1"}],
            "sessions": [
                {"id": "A", "participant": "P1", **dict(session)},
                {"id": "B", "participant": "P1"},
            ],
            "instruments": [{"symbol": "7203", "reference_price": 2500}],
        }
        self.tree = tree | config
        self._start()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()

    @property
    def session(self):
        return self.settings.gateways.fix.applications["A"].session

    @property
    def numbers(self):
        return self.settings.gateways.fix.applications["A"].out.position

    def run(self, action):
        """Do it on the loop, and then let the venue finish all that follows from it."""

        async def settle():
            result = action()
            for _ in range(3):  # a commit can close a wire, whose end is one more job
                done = asyncio.ensure_future(self.sequencer.call(lambda: None))
                await asyncio.wait([done, self.sequencer.failure], return_when="FIRST_COMPLETED")
                if self.sequencer.failure.done():
                    raise self.sequencer.failure.result()
            return result

        return self._loop.run_until_complete(settle())

    def idle(self):
        """Let the loop's own timers ring."""
        self._loop.run_until_complete(asyncio.sleep(0.001))
        self.run(lambda: None)

    def connect(self):
        return self.run(lambda: Wire(self))

    def wait(self, seconds, is_listening=True):
        self.run(lambda: self.session.tick(seconds, is_listening))

    def execute(self, command):
        self.run(lambda: self.sequencer.submit(lambda: self.sequencer.execute(command)))

    def clock(self, hour, minute=0, day=None):
        self.sequencer.clock.jump(instant(day or self.sequencer.day, time(hour, minute)))
        self.execute(AdvanceClock())

    def next_day(self):
        self.clock(10, day=self.sequencer.engine.ledger.calendar.shift(self.sequencer.day, 1))
        # A request that is stamped with the very millisecond of the roll counts as sent before it.
        rolled = time_ns() // 10**6
        while time_ns() // 10**6 == rolled:
            pass

    def kill_and_start(self):
        self._stop()
        self._start()

    def close(self):
        self._stop()
        shutil.rmtree(self._folder)

    def _start(self):
        self._file = ConfigFile(self._folder, config_from(self.tree, self._folder))
        self._loop, self._journal = asyncio.new_event_loop(), LocalJournal(self._folder, "process")
        engine, reader = new_engine(), self._journal.reader
        now = recover(reader, engine) or instant(date(2026, 12, 21), time(10))

        def assemble():
            clock = Clock("manual", now)
            self.sequencer = Sequencer(engine, self._journal, clock, reader.last_id(), now)
            self.sequencer.observers.append(self._observe)
            self.settings = Settings(self._file, self.sequencer, self._journal)
            self.settings.gateways.fix.close()  # its timer: time passes only by `wait`
            self.settings.gateways.fix.market_data.allowance.spend = lambda seconds: None
            self.sequencer.start(self.settings.resume)

        self.run(assemble)

    def _observe(self, batch):
        self.steps += batch.steps
        self.notes += [each.data.decode() for each in batch.traffic if each.kind == "session"]

    def _stop(self):
        self._loop.close()
        self._journal.close()

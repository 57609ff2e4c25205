"""What a flood behind a sequence gap costs the venue, and another session."""

import statistics
import threading
import time
from functools import partial

from jpvenue.protocols.fix import codec
from scripts.bench import flows
from scripts.bench.large import mib
from scripts.bench.load import FixLoad
from scripts.bench.measure import Options, compare, seconds, venue


def gap(options: Options) -> None:
    count = options.size(100_000)

    def run(skips: bool) -> tuple[float, float, float]:
        sessions = [{"id": name, "participant": "P1"} for name in ("FIX0", "FIX1")]
        with venue(sessions=sessions) as running:
            load, bystander = FixLoad(running.ports["fix"]), running.fix("FIX1")
            bystander.timeout, missing = 120, load.message("0", "")
            orders = [load.encode(request) for request in flows.resting(count)]
            last, mark = load.last_word()
            # As an engine does, it answers the ResendRequest with all that it has sent since.
            flood = [*orders, missing, *map(_again, orders)] if skips else [missing, *orders]
            worker = threading.Thread(target=load.pour, args=(b"".join([*flood, last]), mark))
            worker.start()
            waits = []
            while worker.is_alive():
                waits.append(1000 * seconds(partial(bystander.order, "7203", "buy", 100, 2000)))
                time.sleep(0.02)
            return statistics.median(waits), max(waits), mib(running)

    contenders = {"in sequence": partial(run, False), "behind a gap": partial(run, True)}
    title = f"Another session's order, during a flood of {count:,}"
    compare(title, contenders, options.rounds, ("ms p50", "ms at worst", "MiB"))


def _again(message: bytes) -> bytes:
    (_, begin_string), _, *fields, _ = codec.pairs(message.decode())
    marks = [("43", "Y"), ("122", dict(fields)["52"])]
    return codec.wrap(codec.encode([*fields[:5], *marks, *fields[5:]]), begin_string)

"""What the later versions of FIX cost, and what market-data subscribers do.

The venues of a measure run side by side and take the flow in slices, in turn, so that a slow spell
of the machine falls on them alike.
"""

import multiprocessing
import selectors
import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from multiprocessing.synchronize import Event

from jpvenue.protocols.fix.versions import VersionName
from scripts.bench import flows
from scripts.bench.load import FixLoad
from scripts.bench.measure import Options, venue

_SLICE = 5000
_PARTIES = "453=2|448=DESK1|447=D|452=3|448=TRADER7|447=D|452=12|"
_SUBSCRIPTION = "262=all|263=1|264=0|265={}|267=3|269=0|269=1|269=2|146=1|55=7203|"
# A version, further fields for each order, a number of subscribers, and their tag 265.
_Setting = tuple[VersionName, str, int, int]


def versions(options: Options) -> None:
    settings: dict[str, _Setting] = {
        "FIX 4.2": ("4.2", "", 0, 1),
        "FIX 4.4": ("4.4", "", 0, 1),
        "FIX 5.0 SP2": ("5.0SP2", "", 0, 1),
        "FIX 4.4, two parties on each order": ("4.4", _PARTIES, 0, 1),
    }
    _compare(settings, options)


def subscribers(options: Options) -> None:
    settings: dict[str, _Setting] = {
        "no subscriber": ("4.2", "", 0, 1),
        "10 subscribers to the whole book": ("4.2", "", 10, 1),
        "10 that want a full refresh": ("4.2", "", 10, 0),
        "100 subscribers to the whole book": ("4.2", "", 100, 1),
    }
    _compare(settings, options)


def _compare(settings: Mapping[str, _Setting], options: Options) -> None:
    for title, make in (("Resting orders", flows.resting), ("Mixed flow", flows.mixed)):
        flow = make(options.size(100_000))
        _in_turn(f"{title}, pipelined", settings, flow, FixLoad.throughput)
    flow = flows.mixed(options.size(20_000))
    _in_turn("Mixed flow, one request at a time", settings, flow, FixLoad.one_at_a_time)


def _in_turn(
    title: str,
    settings: Mapping[str, _Setting],
    flow: Sequence[flows.Request],
    run: Callable[[FixLoad, Sequence[flows.Request]], float],
) -> None:
    rates: dict[str, list[float]] = {name: [] for name in settings}
    size = min(_SLICE, len(flow) // 10)
    with ExitStack() as running:
        loads = {name: running.enter_context(_load(*each)) for name, each in settings.items()}
        for start in range(0, len(flow), size):
            for name, load in loads.items():
                rates[name].append(run(load, flow[start : start + size]))
    print(f"\n{title}")
    baseline = next(iter(rates.values()))
    for name, own in rates.items():
        ratio = statistics.median(a / b for a, b in zip(own, baseline, strict=True))
        print(f"  {name:42}{statistics.median(own):>10,.0f} a second ({ratio:.2f}x)", flush=True)


@contextmanager
def _load(version: VersionName, more: str, count: int, update_type: int) -> Iterator[FixLoad]:
    sessions = [{"id": "FIX0", "participant": "P1", "fix_version": version}]
    sessions += [{"id": f"MD{n}", "protocol": "market_data"} for n in range(count)]
    with venue(sessions=sessions) as running:
        port, ready = running.ports["fix"], multiprocessing.Event()
        readers = multiprocessing.Process(target=_read, args=(port, count, update_type, ready))
        readers.start()
        try:
            ready.wait()
            yield FixLoad(port, version=version, more=more)
            if not readers.is_alive():
                raise AssertionError("a subscriber was cut off")
        finally:
            readers.kill()


def _read(port: int, count: int, update_type: int, ready: Event) -> None:
    selector = selectors.DefaultSelector()
    for number in range(count):
        reader = FixLoad(port, f"MD{number}")
        reader.pour(reader.message("V", _SUBSCRIPTION.format(update_type)), b"\x0135=W\x01")
        selector.register(reader.line, selectors.EVENT_READ)
    ready.set()
    while all(key.fileobj.recv(1 << 20) for key, _ in selector.select()):
        pass

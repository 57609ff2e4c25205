"""Tells subscribers of each change in an instrument's status, or the market's."""

from collections import defaultdict
from dataclasses import dataclass

from msgspec import structs

from jpvenue.core import commands, events
from jpvenue.core.faults import FeedFault, blaming
from jpvenue.gateways.fix.market_data import FEED
from jpvenue.gateways.fix.store import JournalStore
from jpvenue.journal.records import Step
from jpvenue.protocols.fix.market import instruments
from jpvenue.protocols.fix.market.reports import SecurityStatus, SessionStatus
from jpvenue.protocols.fix.timestamps import timestamp
from jpvenue.runtime.sequencer import Sequencer

Subject = tuple[str, str | None]  # a market, and a symbol or the market itself
_OF_ONE_INSTRUMENT = (events.HaltChanged, events.ShortSaleRuleChanged, events.QuoteChanged)
# These may change what no event tells of, such as the end of a halt, or a later day's hours.
_OF_THE_OPERATOR = (
    commands.ListingCommand,
    commands.SetHours,
    commands.SetDay,
    commands.SetCalendar,
)


@dataclass(eq=False)
class StatusWatch:
    subject: Subject
    out: JournalStore
    header: str
    request_id: str
    told: SecurityStatus | SessionStatus | None = None


class Statuses:
    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer, self._markets = sequencer, sequencer.engine.markets
        self._watches: defaultdict[Subject, dict[StatusWatch, None]] = defaultdict(dict)
        sequencer.publishers.append(self._follow)

    def answer(self, watch: StatusWatch, goes_on: bool) -> None:
        self._tell(watch, self._status(watch.subject))
        if goes_on:
            self._watches[watch.subject][watch] = None

    def end(self, watch: StatusWatch) -> None:
        del self._watches[watch.subject][watch]
        if not self._watches[watch.subject]:
            del self._watches[watch.subject]

    def _follow(self, steps: list[Step]) -> None:
        if self._watches:
            with blaming(FeedFault(FEED)):
                for step in steps:
                    self._tell_of(step.command, step.events)

    def _tell_of(self, command: commands.Command, happened: list[events.Event]) -> None:
        may_be_any = isinstance(command, _OF_THE_OPERATOR)
        touched: list[Subject] = []
        for event in happened:
            if isinstance(event, _OF_ONE_INSTRUMENT):
                touched.append((event.market, event.symbol))
            elif isinstance(event, events.InstrumentDescribed):
                touched.append((event.instrument.market, event.instrument.symbol))
            elif isinstance(event, events.MarketPhaseChanged):  # each, though the clock jumps
                market = self._markets[event.market]
                status = instruments.session_status_with_hours(event, market)
                self._tell_all((event.market, None), status)
                may_be_any = True
            elif isinstance(event, events.DayStarted):
                may_be_any = True
        for subject in list(self._watches) if may_be_any else touched:
            if subject in self._watches:
                self._tell_all(subject, self._status(subject))

    def _status(self, subject: Subject) -> SecurityStatus | SessionStatus:
        market, symbol = self._markets[subject[0]], subject[1]
        if symbol is None:
            return instruments.session_status_with_hours(market.status(), market)
        return instruments.security_status(market.listings[symbol])

    def _tell_all(self, subject: Subject, status: SecurityStatus | SessionStatus) -> None:
        for watch in self._watches.get(subject, ()):
            if status != watch.told:
                self._tell(watch, status)

    def _tell(self, watch: StatusWatch, status: SecurityStatus | SessionStatus) -> None:
        before, watch.told = watch.told, status
        report = structs.replace(
            status, request_id=watch.request_id, is_unsolicited=before is not None
        )
        if isinstance(report, SecurityStatus):
            report.time = timestamp(self._sequencer.now)
            if (
                before
                and before.state == "Halted"
                and report.state not in ("Halted", "Closed", "Break")
            ):
                report.state = "Resumed"
        watch.out.report(report, watch.header)

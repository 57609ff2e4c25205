"""Writes a log out as a scenario's steps: the requests, and stand-ins for whatever else acted."""

from collections import defaultdict
from dataclasses import dataclass, field

from msgspec import structs

from jpvenue.core.orders import Side
from jpvenue.core.units import MINUTE, SECOND, Instant, japan_time, time_text
from jpvenue.markets.pts.listing import PtsListing
from jpvenue.ops.verbs.faults import Kind
from jpvenue.protocols.fix import admin, codec, codes
from jpvenue.protocols.fix.masking import SECRET_TAGS
from jpvenue.protocols.fix.sanitize import PARTY_TAGS
from jpvenue.replay.book import Book
from jpvenue.replay.orders import Order, Orders
from jpvenue.replay.reports import (
    FILLS,
    cause,
    ends_its_order,
    expectation,
    is_taken,
    outcome,
    was_asked_for,
)
from jpvenue.replay.setting import Setting, takes_orders
from jpvenue.replay.tape import Logged, Tape
from jpvenue.scenario.steps import Expected, Fault, Fill, NewOrder, Send, Step

_ENVELOPE = {"8", "9", "10", "34", "35", "43", "49", "52", "56", "97", "122", "369", "1128"}
_NOT_SENT = _ENVELOPE | codec.DATA_TAGS | set(SECRET_TAGS)
# A step has each tag once, so it cannot hold these. They make no difference to matching.
_PARTIES = {"453", *PARTY_TAGS}
_IMMEDIATE = (codes.TIME_IN_FORCE["ioc"], codes.TIME_IN_FORCE["fok"])
_PTS_GRAIN = 10 * MINUTE  # nothing in its day depends on a finer time
_PTS_CLOSE = PtsListing.usual_hours[-1].end


@dataclass(eq=False)
class _Draft:
    place: str
    step: Step
    expected: list[Expected] | None = field(default_factory=list)  # None: it is not compared
    taking: Order | None = None  # the order that its request put on the book
    serial: int = 0

    def finished(self) -> tuple[str, Step]:
        expect = None if self.expected is None else tuple(self.expected)
        has_several = len({each.id for each in expect or ()}) > 1
        return self.place, structs.replace(self.step, expect=expect, by_order=has_several)


class Transcriber:
    def __init__(self, tape: Tape, setting: Setting) -> None:
        self.stand_ins = defaultdict(list, tape.unread)  # places, by what was done
        self._tape, self._setting, self._orders = tape, setting, Orders(tape)
        self._drafts: list[_Draft] = []
        self._placings: dict[Order, _Draft] = {}  # each order's latest
        self._book: Book[_Draft] = Book()
        self._busts: dict[Logged | None, _Draft] = {}  # by fill
        self._told: set[Logged] = set()
        self._halted: set[tuple[str, str]] = set()
        self._now = setting.start
        self._grain = _PTS_GRAIN if set(setting.markets.values()) == {"pts"} else SECOND

    def steps(self) -> list[tuple[str, Step]]:
        self._hand_over_shared_auctions()
        for entry in self._tape.entries:
            if entry.is_request:
                self._request(entry, self._tape.answers.get(entry))
            elif entry not in self._told:
                self._report(entry)
        return [draft.finished() for draft in self._drafts]

    def _hand_over_shared_auctions(self) -> None:
        """An auction's price depends on every order. If the log lacks any, the house plays it."""
        auctions: defaultdict[tuple[str, Instant], list[Logged]] = defaultdict(list)
        for report in self._orders.of:
            if outcome(report) in FILLS and self._is_at_the_bell(report):
                auctions[report.get("55"), report.time // MINUTE].append(report)
        other_side = self._orders.other_side
        for fills in auctions.values():
            if not other_side.keys() >= set(fills):
                for fill in fills:
                    other_side.pop(fill, None)

    def _is_at_the_bell(self, fill: Logged) -> bool:
        market = self._setting.markets[fill.client]
        return self._setting.follows_the_log and not takes_orders(market, fill.time)

    def _add(self, message: Logged, step: Step) -> _Draft:
        self._drafts.append(_Draft(message.place, step, serial=len(self._drafts)))
        return self._drafts[-1]

    def _expect(self, draft: _Draft, *reports: Logged) -> None:
        self._told.update(reports)
        for report in reports:
            if ends_its_order(report):
                self._book.remove(self._orders.of[report])
        if draft.expected is not None:
            draft.expected += [expectation(each, self._orders.of[each].alias) for each in reports]

    def _own_up(self, what: str, message: Logged) -> None:
        self.stand_ins[what].append(message.place)

    def _move_clock(self, message: Logged, moment: Instant) -> None:
        if self._setting.follows_the_log and (moment := moment - moment % self._grain) > self._now:
            self._now = moment
            self._add(message, Step(clock=time_text(moment)))

    # Requests

    def _request(self, request: Logged, answer: Logged | None) -> None:
        order, session = self._orders.of[request], self._setting.sessions[request.client]
        self._move_clock(request, (answer or request).time)
        if answer is not None:
            self._prepare_for(request, answer)
        capacity = request.get("47") or request.get("528")
        fields = {self._setting.versions[request.client].capacity_tag: capacity, **request.fields}
        is_malformed = answer is not None and answer.kind in admin.REJECTS
        left_out = _NOT_SENT if is_malformed else _NOT_SENT | _PARTIES
        sent = {tag: value for tag, value in fields.items() if value and tag not in left_out}
        tags = {int(tag): value for tag, value in sent.items() if tag.isascii() and tag.isdigit()}
        draft = self._add(request, Step(send=Send(session, order.alias, request.kind, tags)))
        if request.kind in "DG" and is_taken(answer):
            draft.taking, self._placings[order] = order, draft
            self._book.rest(order, request.get("44"), request.get("38"), draft)
        if answer is None:
            draft.expected = None
            self._own_up("Requests with no answer in the log were sent, and not compared", request)
        elif request.kind == "D" and outcome(answer) in (*FILLS, "canceled", "expired"):
            draft.expected = [Expected(order.alias, "accepted")]
            self._own_up("Orders with no 150=0 of their own in the log got one here", request)
        else:
            self._expect(draft, answer)

    def _prepare_for(self, request: Logged, answer: Logged) -> None:
        """What a log of this venue shows that its operator, or a tester, had done."""
        if was_asked_for(answer):
            session = self._setting.sessions[request.client]
            kind: Kind = "reject_next" if request.kind == "D" else "reject_cancel"
            self._add(request, Step(fault=Fault(session, kind, reason=cause(answer))))
            self._own_up("Rejections that a tester asked for were asked for again", answer)
        elif cause(answer) == "HALTED" or outcome(answer) == "accepted":
            self._set_halt(answer, request.get("55"), cause(answer) == "HALTED")

    def _set_halt(self, report: Logged, symbol: str, is_on: bool) -> None:
        key = (self._setting.markets[report.client], symbol)
        if (key in self._halted) != is_on:
            self._halted ^= {key}
            arguments = {"market": key[0], "symbol": symbol}
            self._add(report, Step(ctl="halt" if is_on else "resume", arguments=arguments))
            if is_on:
                self._own_up("Halts were played by the operator", report)

    # Reports that answer no request

    def _report(self, report: Logged) -> None:
        order, told = self._orders.of.get(report), outcome(report)
        if order is None or not order.is_accepted:
            self._own_up("Reports of orders that the log does not enter were left out", report)
        elif told in FILLS and (other := self._orders.other_side.get(report)) is not None:
            self._expect(self._maker_of(report, other), report, other)
        elif told in FILLS:
            self._outside_fill(report, order)
        elif told == "busted":
            self._bust(report, order)
        elif report.get("378") == codes.RESTATEMENT_REASON["self_trade"]:
            self._expect(self._drafts[-1], report)
        elif told in ("canceled", "expired"):
            self._ending(report, order)
        else:
            self._own_up("Restatements, corrections and the like were left out", report)

    def _maker_of(self, fill: Logged, other: Logged) -> _Draft:
        """The later of the two orders' requests or, where there are auctions, perhaps the clock."""
        placings = [self._placings.get(self._orders.of[each]) for each in (fill, other)]
        later = max(filter(None, placings), key=lambda draft: draft.serial)
        is_at_once = later is self._drafts[-1] and fill.time // MINUTE == self._now // MINUTE
        if is_at_once or self._setting.markets[fill.client] == "pts":
            return later
        self._move_clock(fill, fill.time)
        return self._drafts[-1]

    def _outside_fill(self, fill: Logged, order: Order) -> None:
        self._own_up("Fills by parties outside the log were played by the house", fill)
        placing = self._drafts[-1]
        is_on_entry = placing.taking is order and not self._is_at_the_bell(fill)
        if is_on_entry and self._needs_a_book(order):
            alias = self._rest_first(order, fill.get("32"), fill.get("31"))
            self._expect(placing, fill)
            if placing.expected is not None:
                placing.expected.append(Expected(alias, "filled"))
            return
        rung = []
        if not self._is_at_the_bell(fill):
            self._move_clock(fill, fill.time)
        else:  # an auction that ends a session leaves no time after it for the house to trade in
            bell = fill.time - fill.time % MINUTE
            if self._drafts[-1].step.clock == time_text(bell):
                rung = [self._drafts.pop()]
            if rung or self._now < bell - SECOND:
                self._add(fill, Step(clock=time_text(bell - SECOND)))
                self._now = max(self._now, bell - SECOND)
        step = Step(fill=Fill(order.alias, fill.get("32") or None, fill.get("31") or None))
        self._expect(self._add(fill, step), fill)
        self._drafts += rung

    def _needs_a_book(self, order: Order) -> bool:
        """It cannot wait to be filled on demand: it would end at once, or take a logged order."""
        is_continuous = self._setting.markets[order.request.client] != "start"
        is_immediate = order.request.get("59") in _IMMEDIATE
        return is_continuous and (is_immediate or self._book.is_crossed_by(order))

    def _rest_first(self, order: Order, quantity: str, price: str) -> str:
        """Put an order of the house's in the way of the latest request, and return its id.

        It trades before the logged orders that are left at its price, so it must have come first.
        """
        request, placing = order.request, self._drafts[-1]
        house = self._setting.house(self._setting.markets[request.client])
        alias = f"(house-{len(self._drafts)})"
        side: Side = "sell" if order.is_buying else "buy"
        step = Step(order=NewOrder(house, alias, side, quantity, request.get("55"), price))
        behind = self._book.first_opposite(order, price) or placing
        at = next(n for n in reversed(range(len(self._drafts))) if self._drafts[n] is behind)
        self._drafts.insert(at, _Draft(placing.place, step, None))
        return alias

    def _bust(self, bust: Logged, order: Order) -> None:
        ids = [fill.get("17") for fill in order.fills]
        if bust.get("19") not in ids:
            self._own_up("Busts of fills that are not in the log were left out", bust)
            return
        fill = order.fills[at := ids.index(bust.get("19"))]
        if (draft := self._busts.get(self._orders.other_side.get(fill))) is None:
            step = Step(ctl="bust", arguments={"match_id": f"{order.alias} fill {at + 1}"})
            draft = self._busts[fill] = self._add(bust, step)
            self._own_up("Busts were played by the operator", bust)
        self._expect(draft, bust)

    def _ending(self, report: Logged, order: Order) -> None:
        request, is_just_placed = order.request, self._drafts[-1].taking is order
        if request.get("59") in _IMMEDIATE:
            report.fields |= {"150": "4"}  # some venues say that the rest of it expires
            self._expect(self._placings[order], report)
        elif is_just_placed and "6" in request.get("18").split() and not order.fills:
            self._post_only_ending(report, order)
        elif outcome(report) == "expired" and self._expires_by_the_clock(report, order):
            self._move_clock(report, report.time)
            self._expect(self._drafts[-1], report)
        elif cause(report) == "HALTED":
            self._set_halt(report, request.get("55"), True)
            self._expect(self._drafts[-1], report)
        else:
            report.fields |= {"150": "4"}
            step = Step(ctl="cancel", arguments={"order": order.alias})
            self._expect(self._add(report, step), report)
            self._own_up(
                "Orders that the venue ended unasked were cancelled by the operator", report
            )

    def _post_only_ending(self, report: Logged, order: Order) -> None:
        if self._book.is_crossed_by(order):
            self._expect(self._drafts[-1], report)
            return
        price = report.get("44") or order.request.get("44")
        alias = self._rest_first(order, order.request.get("38"), price)
        self._expect(self._drafts[-1], report)
        self._add(report, Step(cancel=alias)).expected = None
        self._own_up("What a post-only order would have met was played by the house", report)

    def _expires_by_the_clock(self, report: Logged, order: Order) -> bool:
        is_cash = order.request.get("544") in ("", codes.MARGIN["cash"])
        lasts_all_day = is_cash and self._setting.markets[report.client] == "pts"
        is_early = lasts_all_day and japan_time(report.time).time() < _PTS_CLOSE
        return self._setting.follows_the_log and not is_early

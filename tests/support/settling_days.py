"""Seeded days in a journal, rich in what changes a closed day's fees and obligations."""

from contextlib import closing
from datetime import time, timedelta
from decimal import Decimal
from time import time_ns

from jpvenue.core import commands as c
from jpvenue.core.events import DayStarted, TradeBusted, Traded
from jpvenue.core.orders import Terms
from jpvenue.core.policy import Fees, ObligationStep, Policy
from jpvenue.core.reference import Instrument, Participant
from jpvenue.core.schedule import Hours
from jpvenue.core.units import MINUTE, japan_time
from jpvenue.journal.concerns import add_concerns
from jpvenue.journal.store import LocalJournal
from jpvenue.posttrade.history import History
from jpvenue.posttrade.notices import notice
from tests.support.random_days import RandomDays

USUAL_HOURS = (Hours(time(10), time(11, 30)), Hours(time(12), time(15)))


class SettlingDays(RandomDays):
    def store(self, folder, length):
        """Each day is offered for a summary as it closes, before anything later bears on it."""
        self._standing = []
        with closing(LocalJournal(folder, "process")) as journal:
            self._reader = journal.reader
            for batch in self.batches(length):
                happened, batch.wall = batch.steps[0].events, time_ns()
                self._standing += (each for each in happened if isinstance(each, Traded))
                for bust in (each for each in happened if isinstance(each, TradeBusted)):
                    self._standing.remove(bust.trade)
                add_concerns(batch.concerns, batch.steps, batch.day)
                journal.append(batch, None, lambda: None)
                if isinstance(happened and happened[0], DayStarted):
                    history = History(journal.reader)
                    for day in history.days:
                        history.summarize(day)
        return folder

    def _pause(self):
        if self.ledger.due - self.now > 4 * 60 * MINUTE and self.chance.random() < 0.2:
            return self.ledger.due - self.now
        return self.chance.choice([0, 0, 1, 5, 30]) * MINUTE

    def _request(self):
        chance = self.chance
        if "B1" not in self.engine.markets["start"].listings:
            return self._bond()
        if chance.random() < 0.3:
            return chance.choice([self._terms, self._earlier_bust, self._steps, self._today])()
        market, symbol = chance.choice([("pts", "Y"), ("start", "U"), ("start", "B1")])
        listing = self.engine.markets[market].listings[symbol]
        side, size = chance.choice(["buy", "sell"]), listing.lot * chance.randint(1, 6)
        terms = Terms(symbol, side, size, listing.state.reference)
        return c.EnterOrder(market + chance.choice("ABC"), f"n{self.count}", terms)

    def _bond(self):
        coupon = {"coupon_percent": Decimal(self.chance.randint(1, 5)), "coupon_dates": ("03-24",)}
        issued = self.ledger.day.replace(year=2025, day=1)
        return c.ListInstrument(
            Instrument("B1", "start", 10_000, kind="bond", issue_date=issued, **coupon)
        )

    def _terms(self):
        chance = self.chance
        rates = {market: Decimal(chance.randint(0, 999)) / 100 for market in ("pts", "start")}
        fees = Fees(rates, Decimal(chance.randint(0, 60)), 7000, Decimal(chance.randint(0, 3)))
        member = Participant("C", True, chance.choice([None, "A"]), chance.random() < 0.5)
        return chance.choice([c.SetPolicy(Policy(fees)), c.AdmitParticipant(member), self._bond()])

    def _earlier_bust(self):
        earlier = [
            each for each in self._standing if japan_time(each.time).date() < self.ledger.day
        ]
        if not earlier:
            return self._terms()
        trade = self.chance.choice(earlier[-30:])
        return c.BustTrade(trade.match_id, None, c.EarlierTrade(trade, trade.buy, trade.sell))

    def _steps(self):
        history = History(self._reader)
        day = self.chance.choice([*history.days][-4:])
        steps = (
            ObligationStep(each.id, *each.size, step, each.terms.giver)
            for each in notice(history, history.outline(day)).obligations.values()
            for step in self.chance.sample(["confirmed", "settled", "failed"], 1)
        )
        return c.AdvanceObligations(day, tuple(steps)[::3])

    def _today(self):
        chance, ledger = self.chance, self.ledger
        if chance.random() < 0.02:
            return c.ResetMarkets()
        if 15 <= (hour := japan_time(self.now).hour) < 18:
            added = Hours(time(hour + 1), time(hour + 2))
            return c.SetHours("start", ledger.day, (*USUAL_HOURS, added))
        return chance.choice(
            [
                c.FillOrder(chance.choice([0, *ledger.blotters["startA"].open])),
                c.BustTrade(chance.choice([0, *ledger.trades])),
                c.SetDay(ledger.day + timedelta(1), chance.random() < 0.5),
            ]
        )

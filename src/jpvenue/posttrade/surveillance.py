"""`report surveillance`: START's business rules, article 21, applied to every market."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

import msgspec

from jpvenue.core import events
from jpvenue.core.orders import OrderView
from jpvenue.core.policy import Thresholds
from jpvenue.core.units import MINUTE, Instant, price_text, time_text
from jpvenue.inputs.convert import convert
from jpvenue.posttrade.day import WORTH_PER_YEN, Day, History, Key, Trade
from jpvenue.posttrade.statistics import by_instrument
from jpvenue.posttrade.tables import Report, Table

_IDS_SHOWN = 5


class _Pull(NamedTuple):
    time: Instant
    order: OrderView
    quantity: int


class _Alert(NamedTuple):
    kind: str
    participant: str | None
    detail: str
    trades: Sequence[Trade] = ()
    pull: _Pull | None = None


def report(history: History, when: date, overrides: dict[str, str]) -> Report:
    pulls = _Pulls()
    day = history.whole(when, pulls.watch)
    stored = msgspec.to_builtins(day.policy.surveillance)
    limits = convert(stored | overrides, Thresholds, "--thresholds")
    earlier = [
        history.outline(d) for d in [d for d in history.days if d < when][-limits.volume_days :]
    ]
    found: list[tuple[Key, _Alert]] = []
    for key, trades in sorted(by_instrument(day).items()):
        alerts = (*_price(trades, limits), *_volume(key, trades, earlier, limits))
        alerts += (*_side_shares(trades, limits), *_self_trades(trades, limits))
        found += [(key, alert) for alert in alerts]
    found += pulls.before_auctions(day, limits)
    return Report({"thresholds": msgspec.to_builtins(limits)}, _tables(found))


def _price(trades: list[Trade], limits: Thresholds) -> Iterator[_Alert]:
    reference = trades[0].listed.reference
    reach = reference * limits.price_move_percent / 100
    far_prices = {p for p in {trade.price for trade in trades} if abs(p - reference) >= reach}
    if far_prices:
        furthest = max(far_prices, key=lambda price: abs(price - reference))
        move = furthest / reference - 1
        detail = f"{price_text(furthest)} is {move:+.1%} from {price_text(reference)}"
        yield _Alert("price_move", None, detail, [t for t in trades if t.price in far_prices])


def _volume(
    key: Key, trades: list[Trade], earlier: list[Day], limits: Thresholds
) -> Iterator[_Alert]:
    before = sum((day.volumes or {}).get(key[0], {}).get(key[1], 0) for day in earlier)
    volume = sum(trade.quantity for trade in trades)
    if before and volume * len(earlier) >= before * limits.volume_multiple:
        times = volume * len(earlier) / before
        yield _Alert(
            "volume", None, f"{volume} is {times:.1f} times its {len(earlier)}-day mean", trades
        )


def _side_shares(trades: list[Trade], limits: Thresholds) -> Iterator[_Alert]:
    if len(trades) < limits.side_share_trades:
        return
    volume = sum(trade.quantity for trade in trades)
    by_side: dict[tuple[str, str], list[Trade]] = defaultdict(list)
    for trade in trades:
        by_side[trade.buyer.id, "bought"].append(trade)
        by_side[trade.seller.id, "sold"].append(trade)
    for (name, did), own in sorted(by_side.items()):
        if (
            part := sum(trade.quantity for trade in own)
        ) * 100 >= volume * limits.side_share_percent:
            yield _Alert("side_share", name, f"it {did} {part / volume:.0%} of {volume}", own)


def _self_trades(trades: list[Trade], limits: Thresholds) -> Iterator[_Alert]:
    by_member: dict[str, list[Trade]] = defaultdict(list)
    for trade in trades:
        if trade.buyer.id == trade.seller.id:
            by_member[trade.buyer.id].append(trade)
    for name, own in sorted(by_member.items()):
        if len(own) >= limits.self_trades:
            yield _Alert("self_trade", name, f"it was on both sides of {len(own)}", own)


class _Pulls:
    """What clients took off the books, by a cancel or a lower quantity."""

    def __init__(self) -> None:
        self._pulls: dict[Key, list[_Pull]] = defaultdict(list)
        self._ordered: dict[int, int] = {}

    def watch(self, happened: list[events.Event]) -> None:
        event = happened[0] if happened else None
        if isinstance(event, events.OrderAccepted | events.OrderReplaced):
            order, total = event.order, event.order.terms.quantity
            removed = self._ordered.get(order.id, 0) - total
            self._ordered[order.id] = total
        elif isinstance(event, events.OrderCanceled) and event.reason == "requested":
            order, removed = event.order, event.quantity
        else:
            return
        if removed > 0:
            self._pulls[order.market, order.terms.symbol].append(_Pull(event.time, order, removed))

    def before_auctions(self, day: Day, limits: Thresholds) -> Iterator[tuple[Key, _Alert]]:
        auctions: dict[Key, list[Instant]] = defaultdict(list)
        for auction in day.auctions:
            auctions[auction.market, auction.symbol].append(auction.time)
        for key, times in sorted(auctions.items()):
            listed = day.instruments[key]
            for pull in self._pulls[key]:
                price = pull.order.terms.price or listed.reference
                yen = price * pull.quantity * listed.face // WORTH_PER_YEN
                held = next((time for time in times if time >= pull.time), None)
                if (
                    held
                    and yen >= limits.pulled_yen
                    and held - pull.time <= limits.pulled_minutes * MINUTE
                ):
                    detail = f"{yen} yen was pulled before the auction at {time_text(held)[11:]}"
                    yield key, _Alert("pulled_order", pull.order.participant, detail, pull=pull)


def _tables(found: list[tuple[Key, _Alert]]) -> dict[str, Table]:
    alerts = Table("alert kind market symbol participant detail first_matches")
    evidence = Table(
        "alert time match_id price quantity buy_order buy_clordid sell_order sell_clordid"
    )
    times, prices = cache(time_text), cache(price_text)
    for number, (key, alert) in enumerate(found, 1):
        first = " ".join(str(trade.match_id) for trade in alert.trades[:_IDS_SHOWN]) or None
        alerts.rows.append((number, alert.kind, *key, alert.participant, alert.detail, first))
        evidence.rows += [
            (
                number,
                times(t.time),
                t.match_id,
                prices(t.price),
                t.quantity,
                t.buy.id,
                t.buy.client_id,
                t.sell.id,
                t.sell.client_id,
            )
            for t in alert.trades
        ]
        if alert.pull is not None:
            time, order, quantity = alert.pull
            named, price = (order.id, order.client_id), order.terms.price
            sides = (*named, None, None) if order.terms.side == "buy" else (None, None, *named)
            evidence.rows.append(
                (number, times(time), None, price and prices(price), quantity, *sides)
            )
    return {"alerts": alerts, "evidence": evidence}

"""`report surveillance`: START's business rules, article 21, applied to every market."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import msgspec
from msgspec import Struct

from jpvenue.core.events import DisclosureHalted
from jpvenue.core.orders import OrderView
from jpvenue.core.policy import Thresholds
from jpvenue.core.units import Price, optional_price_text, price_text, time_text
from jpvenue.inputs.convert import convert
from jpvenue.posttrade.day import Day, Key
from jpvenue.posttrade.history import History
from jpvenue.posttrade.pulls import Pull, Pulls
from jpvenue.posttrade.summary import Digest
from jpvenue.posttrade.tables import Report, Row, Table
from jpvenue.posttrade.trades import Trade

_IDS_SHOWN = 5
_NOBODY = (None, None, None, None)


class _Trade(Struct, array_like=True, gc=False):
    price: Price
    quantity: int
    buyer: str
    seller: str
    is_own: bool  # one participant on both sides, as principal or for one account
    evidence: Row


class _Alert(NamedTuple):
    kind: str
    participant: str | None
    detail: str
    evidence: Sequence[Row]


def report(history: History, day: Day, overrides: dict[str, str]) -> Report:
    stored = msgspec.to_builtins(day.policy.surveillance)
    limits = convert(stored | overrides, Thresholds, "--thresholds")
    before = history.days_before(day.date)[-limits.volume_days :]
    earlier, pulls = list(map(history.glance, before)), Pulls(day, limits)
    found: list[tuple[Key, _Alert]] = []
    for key, reference, trades in _by_instrument(history.trades(day, pulls)):
        alerts = (*_price(reference, trades, limits), *_volume(key, trades, earlier, limits))
        alerts += (*_side_shares(trades, limits), *_self_trades(trades, limits, day))
        found += [(key, alert) for alert in alerts]
    for key, pulled in sorted(pulls.found.items()):
        found += [(key, _pulled(pull)) for pull in pulled]
    for halt, suspect in trades_before_halts(history, day, limits):
        found.append(((halt.market, halt.symbol), _before_disclosure(halt, suspect)))
    return Report({"thresholds": msgspec.to_builtins(limits)}, _tables(found))


def _by_instrument(all_trades: Iterable[Trade]) -> Iterator[tuple[Key, Price, list[_Trade]]]:
    """Each one's base price at its first trade, and its trades.

    They wait as JSON lines. That takes less memory, and an instrument's trades come back
    side by side in it, which speeds up every later pass.
    """
    references: dict[Key, Price] = {}
    waiting: dict[Key, bytearray] = defaultdict(bytearray)
    pack = msgspec.json.Encoder().encode
    for t in all_trades:
        references.setdefault(t.key, t.listed.reference)
        line = pack(_Trade(t.price, t.quantity, t.buyer.id, t.seller.id, _is_own(t), _row(t)))
        waiting[t.key] += line + b"\n"
    unpack = msgspec.json.Decoder(_Trade).decode_lines
    for key in sorted(waiting):
        yield key, references[key], unpack(waiting.pop(key))


def _is_own(trade: Trade) -> bool:
    buy, sell = trade.buy.terms, trade.sell.terms
    return trade.buyer.id == trade.seller.id and (
        buy.capacity == sell.capacity == "principal" or "" != buy.account == sell.account
    )


def _row(trade: Trade) -> Row:
    buy, sell = trade.buy, trade.sell
    deal = time_text(trade.time), trade.match_id, price_text(trade.price), trade.quantity
    return *deal, buy.id, buy.client_id, sell.id, sell.client_id, *_whose(buy), *_whose(sell)


def _whose(order: OrderView) -> Row:
    terms = order.terms
    return order.participant, terms.account or None, terms.capacity, terms.speed


def _price(reference: Price, trades: list[_Trade], limits: Thresholds) -> Iterator[_Alert]:
    reach = reference * limits.price_move_percent / 100
    far_prices = {p for p in {trade.price for trade in trades} if abs(p - reference) >= reach}
    if far_prices:
        furthest = max(far_prices, key=lambda price: abs(price - reference))
        move = furthest / reference - 1
        detail = f"{price_text(furthest)} is {move:+.1%} from {price_text(reference)}"
        evidence = [trade.evidence for trade in trades if trade.price in far_prices]
        yield _Alert("price_move", None, detail, evidence)


def _volume(
    key: Key, trades: list[_Trade], earlier: list[Day | Digest], limits: Thresholds
) -> Iterator[_Alert]:
    before = sum((day.volumes or {}).get(key[0], {}).get(key[1], 0) for day in earlier)
    volume = _quantity(trades)
    if before and volume * len(earlier) >= before * limits.volume_multiple:
        times = volume * len(earlier) / before
        detail = f"{volume} is {times:.1f} times its {len(earlier)}-day mean"
        yield _Alert("volume", None, detail, _evidence(trades))


def _side_shares(trades: list[_Trade], limits: Thresholds) -> Iterator[_Alert]:
    if len(trades) < limits.side_share_trades:
        return
    volume = _quantity(trades)
    by_side: dict[tuple[str, str], list[_Trade]] = defaultdict(list)
    for trade in trades:
        by_side[trade.buyer, "bought"].append(trade)
        by_side[trade.seller, "sold"].append(trade)
    for (name, did), own in sorted(by_side.items()):
        if (part := _quantity(own)) * 100 >= volume * limits.side_share_percent:
            detail = f"it {did} {part / volume:.0%} of {volume}"
            yield _Alert("side_share", name, detail, _evidence(own))


def _self_trades(trades: list[_Trade], limits: Thresholds, day: Day) -> Iterator[_Alert]:
    by_member: dict[str, list[Row]] = defaultdict(list)
    for trade in trades:
        if trade.buyer == trade.seller and (trade.is_own or day.policy.edition == 1):
            by_member[trade.buyer].append(trade.evidence)
    for name, own in sorted(by_member.items()):
        if len(own) >= limits.self_trades:
            yield _Alert("self_trade", name, f"it was on both sides of {len(own)}", own)


def _pulled(pull: Pull) -> _Alert:
    order = pull.order
    detail = f"{pull.yen} yen was pulled before the auction at {time_text(pull.auction)[11:]}"
    named, price = (order.id, order.client_id), optional_price_text(order.terms.price)
    if order.terms.side == "buy":
        sides = (*named, None, None, *_whose(order), *_NOBODY)
    else:
        sides = (None, None, *named, *_NOBODY, *_whose(order))
    evidence = (time_text(pull.time), None, price, pull.quantity, *sides)
    return _Alert("pulled_order", order.participant, detail, [evidence])


def trades_before_halts(
    history: History, day: Day, limits: Thresholds
) -> Iterator[tuple[DisclosureHalted, list[Trade]]]:
    """Each of the day's disclosure halts that has any."""
    since = day.calendar.shift(day.date, -limits.disclosure_days)
    halted: dict[Key, list[Trade]] = {(halt.market, halt.symbol): [] for halt in day.disclosures}
    for when in history.days:
        if halted and since <= when <= day.date:
            outline = history.outline(when)
            for trade in history.bilateral_trades(outline):
                if trade.key in halted and trade.match_id not in outline.late_busts:
                    halted[trade.key].append(trade)
    for halt in day.disclosures:
        if trades := [each for each in halted[halt.market, halt.symbol] if each.time <= halt.time]:
            yield halt, trades


def _before_disclosure(halt: DisclosureHalted, trades: list[Trade]) -> _Alert:
    """Article 21(2) covers what resembles insider trading."""
    volume, since = sum(trade.quantity for trade in trades), time_text(trades[0].time)[:10]
    detail = f"{volume} traded from {since} to the halt at {time_text(halt.time)[11:]}"
    return _Alert("before_disclosure", None, detail, [_row(trade) for trade in trades])


def _quantity(trades: list[_Trade]) -> int:
    return sum([trade.quantity for trade in trades])


def _evidence(trades: list[_Trade]) -> list[Row]:
    return [trade.evidence for trade in trades]


def _tables(found: list[tuple[Key, _Alert]]) -> dict[str, Table]:
    alerts = Table("alert kind market symbol participant detail first_matches")
    evidence = Table(
        "alert time match_id price quantity buy_order buy_clordid sell_order sell_clordid "
        "buy_participant buy_account buy_capacity buy_high_speed "
        "sell_participant sell_account sell_capacity sell_high_speed"
    )
    for number, (key, alert) in enumerate(found, 1):
        first = " ".join(str(match) for _, match, *_ in alert.evidence[:_IDS_SHOWN] if match)
        alerts.rows.append(
            (number, alert.kind, *key, alert.participant, alert.detail, first or None)
        )
        evidence.rows += map((number,).__add__, alert.evidence)
    return {"alerts": alerts, "evidence": evidence}

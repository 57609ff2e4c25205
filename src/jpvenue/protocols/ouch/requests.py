"""Turns OUCH messages into commands."""

from jpvenue.core.commands import CancelOrder, EnterOrder, ReplaceOrder
from jpvenue.core.orders import Amendment, Terms
from jpvenue.core.problems import Problem
from jpvenue.protocols.binary import layout
from jpvenue.protocols.book_ids import GROUP, GROUP_FIELD, BookIds
from jpvenue.protocols.ouch import codes, messages
from jpvenue.protocols.text import printable

_unpack_enter = layout(messages.Enter).unpack
_unpack_replace = layout(messages.Replace).unpack
_unpack_cancel = layout(messages.Cancel).unpack
_NO_FIRM = (0, int.from_bytes(b"    "))


def enter(
    data: bytes, session: str, own_firm: int, books: BookIds, fault: Problem | None
) -> EnterOrder:
    (
        _,
        token,
        reference,
        side,
        quantity,
        book,
        group,
        price,
        duration,
        firm,
        display,
        capacity,
        minimum,
        speed,
        cash_margin,
    ) = _unpack_enter(data)
    account = reference.decode("latin-1").rstrip(" \0")
    if not (account.isascii() and account.isprintable()):
        # ODX does not validate it. The drop copy and the reports, which are text, get it escaped.
        account = account.encode("unicode_escape").decode()
    try:
        margin, margin_kind = codes.MARGINS[cash_margin]
        terms = Terms(
            books.symbols[book],
            codes.SIDES[side],
            quantity,
            price * codes.TENTH,
            codes.TIMES_IN_FORCE[duration],
            codes.CAPACITIES[capacity],
            account,
            codes.POST_ONLY[display],
            minimum,
            codes.SPEEDS[speed],
            margin,
            margin_kind,
        )
    except KeyError:
        usual = False
    else:
        usual = group == GROUP_FIELD and not firm
    if not usual and (problem := _objection(messages.Enter.decode(data), own_firm, books)):
        fault, symbol = fault or problem, printable(book.decode("latin-1")).strip() or "?"
        terms = Terms(symbol, codes.SIDES.get(side, "buy"), quantity, price * codes.TENTH)
    return EnterOrder(session, str(token), terms, False, fault)


def replace(data: bytes, session: str, fault: Problem | None) -> ReplaceOrder:
    _, old, new, quantity, price, duration, display, minimum = _unpack_replace(data)
    amendment = Amendment(
        quantity,
        price * codes.TENTH,
        time_in_force=codes.TIMES_IN_FORCE.get(duration),
        post_only=codes.POST_ONLY.get(display),
        minimum=minimum,
    )
    fault = fault or _bad_condition(duration, display)
    return ReplaceOrder(session, str(new), str(old), amendment, False, fault, True)


def cancel(data: bytes, session: str) -> CancelOrder:
    return CancelOrder(session, None, str(_unpack_cancel(data)[1]))


def _objection(order: messages.Enter, own_firm: int, books: BookIds) -> Problem | None:
    if _raw(order.book, 4) not in books.symbols:
        return Problem("UNKNOWN_SYMBOL", f"there is no book {order.book!a}")
    if order.group != GROUP:
        return Problem("NO_PERMISSION", f"the group must be {GROUP}, not {order.group!a}")
    if order.firm not in (*_NO_FIRM, own_firm):
        return Problem("FIRM_NOT_ALLOWED", f"{order.firm} is not this session's firm")
    if problem := _bad_condition(order.time_in_force, _raw(order.display)):
        return problem
    for name, known in (
        ("side", codes.SIDES),
        ("capacity", codes.CAPACITIES),
        ("classification", codes.SPEEDS),
        ("cash_margin", codes.MARGINS),
    ):
        if _raw(value := getattr(order, name)) not in known:
            return Problem("BAD_FIELD", f"the {name} cannot be {value!a}")
    return None


def _bad_condition(duration: int, display: bytes) -> Problem | None:
    if duration not in codes.TIMES_IN_FORCE:
        return Problem("UNSUPPORTED", f"the time in force must be 0 or 99999, not {duration}")
    if display not in codes.POST_ONLY:
        return Problem("BAD_DISPLAY", "the display must be P or a space")
    return None


def _raw(text: str, width: int = 1) -> bytes:
    return text.encode("latin-1").ljust(width)

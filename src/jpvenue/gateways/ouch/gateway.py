"""OUCH accounts: their tokens, their one connection, and which of them hears of each event."""

from msgspec import structs

from jpvenue.config.schema import Config, Session
from jpvenue.core import events
from jpvenue.core.commands import CancelOrder, CancelOrders, EnterOrder, ReplaceOrder
from jpvenue.core.problems import Problem
from jpvenue.core.units import Instant, Price
from jpvenue.gateways.net.access import AccessControl
from jpvenue.gateways.net.soup import Service, SoupConnection
from jpvenue.gateways.net.throttle import Throttle
from jpvenue.gateways.ouch.account import Account, Replies
from jpvenue.journal.records import Step, Traffic
from jpvenue.journal.store import LocalJournal
from jpvenue.protocols.binary import MAX_U32
from jpvenue.protocols.book_ids import BookIds
from jpvenue.protocols.ouch import codes, messages, replies, requests
from jpvenue.protocols.refusal import InUse
from jpvenue.protocols.soup.packets import Login
from jpvenue.runtime.sequencer import Sequencer

MARKET = "pts"
_ENTER, _CANCEL = b"OX"
Request = EnterOrder | ReplaceOrder | CancelOrder


class OuchGateway(Service):
    catalog = messages.INBOUND

    def __init__(
        self, config: Config, sequencer: Sequencer, journal: LocalJournal, access: AccessControl
    ) -> None:
        super().__init__("ouch", sequencer, config.limits, access)
        self.accounts: dict[str, Account] = {}
        # With those that were removed, whose last numbers may not be stored yet.
        self._ever_made: dict[str, Account] = {}
        self._journal = journal
        self._books = BookIds(sequencer.engine.markets[MARKET])
        self._too_dear: set[str] = set()
        for symbol, listing in sequencer.engine.markets[MARKET].listings.items():
            self._learn_limit(symbol, listing.upper_limit)
        self._messages: dict[str, bytes] = {}  # those being carried out, by token
        self.configure(config)
        sequencer.publishers.append(self._publish)

    def configure(self, config: Config) -> None:
        users = [each for each in config.sessions if each.protocol == "ouch"]
        self.serve(users, config.limits)
        self.accounts = {user.id: self._account_of(user) for user in users}
        self._books.refresh()

    def _account_of(self, user: Session) -> Account:
        per_second = self.limits.messages_per_second
        if (account := self._ever_made.get(user.id)) is None:
            out = Replies(user.id, self.sequencer, self._journal)
            account = self._ever_made[user.id] = Account(user, out, Throttle(per_second))
        account.config, account.throttle.per_second = user, per_second
        return account

    def follow_day(self) -> None:
        """Bring each account into the venue's trading day."""
        for account in self.accounts.values():
            if not account.out.is_begun:
                self._begin(account, self.sequencer.now)

    def resume(self) -> None:
        """A restart counts as a disconnect."""
        self.follow_day()
        for account in self.accounts.values():
            self._cancel_all(account)

    def save_news(self) -> None:
        for account in self._ever_made.values():
            account.out.unwritten.save_news()

    def admit(self, connection: SoupConnection, user: Session, login: Login) -> None:
        account = self.accounts[user.id]
        if account.connection is not None and account.out.is_current(login):
            raise InUse(account.connection.address)
        account.out.join(connection, login)

    def disconnect(self, connection: SoupConnection) -> None:
        if account := self._account_on(connection):
            account.out.leave(connection)
            self._cancel_all(account)

    def handle(self, connection: SoupConnection, run: list[bytes]) -> None:
        if (account := self._account_on(connection)) is None:
            return
        name, allowed = account.out.name, account.throttle.allowance(len(run))
        self.sequencer.batch.traffic += [Traffic(name, "in", data) for data in run]
        self._carry_out(account, run, self._translate(account, run, allowed))

    def _translate(self, account: Account, run: list[bytes], allowed: int) -> list[Request]:
        """Those after the first `allowed` are throttled, unless they are cancels."""
        session, firm, throttle = account.config.id, account.config.firm, account.throttle
        translated: list[Request] = []
        for count, data in enumerate(run):
            fault = None if count < allowed else throttle.problem
            if data[0] == _ENTER:
                fault = throttle.take_injected() if throttle.injected else fault
                translated.append(requests.enter(data, session, firm, self._books, fault))
            elif data[0] == _CANCEL:
                translated.append(requests.cancel(data, session))
            else:
                translated.append(requests.replace(data, session, fault))
        return list(map(self._barred_if_too_dear, translated)) if self._too_dear else translated

    def _carry_out(self, account: Account, run: list[bytes], translated: list[Request]) -> None:
        """Rising tokens are all good. Whether any other is depends on how those before it fare."""
        position, execute_all = account.out.position, self.sequencer.execute_all
        due: list[Request] = []
        lowest, self._messages = position.next_in, {}
        for data, request in zip(run, translated, strict=True):
            if (token := request.client_id) is not None:
                if (number := int(token)) < lowest:
                    execute_all(due)
                    lowest, due = position.next_in, []
                if number < lowest:
                    stale = Problem("STALE_CLORDID", f"the token is not above {lowest - 1}")
                    self._explain(account, token, stale, "ignored")
                    continue
                lowest, self._messages[token] = number + 1, data
            due.append(request)
        execute_all(due)

    def _barred_if_too_dear(self, request: Request) -> Request:
        """A fill at such a price could not be reported."""
        if isinstance(request, CancelOrder):
            return request
        if isinstance(request, EnterOrder):
            symbol = request.terms.symbol
        else:
            orders = self.sequencer.engine.ledger.blotters[request.session].orders
            symbol = order.terms.symbol if (order := orders.get(request.previous_id)) else ""
        if symbol not in self._too_dear:
            return request
        problem = Problem("BAD_PRICE", f"the prices of {symbol} are too high for OUCH; use FIX")
        return structs.replace(request, fault=problem)

    def _learn_limit(self, symbol: str, upper_limit: Price) -> None:
        is_too_dear = upper_limit // codes.TENTH > MAX_U32
        (self._too_dear.add if is_too_dear else self._too_dear.discard)(symbol)

    def _account_on(self, connection: SoupConnection) -> Account | None:
        """None for a connection that only replays an earlier day."""
        account = self.accounts.get(connection.user.id) if connection.user else None
        return account if account and connection in account.out.members else None

    def _begin(self, account: Account, time: Instant) -> None:
        account.out.begin()
        account.out.position.next_in = 0
        account.out.send(replies.system_event(time, "S"))

    def _cancel_all(self, account: Account) -> None:
        blotter = self.sequencer.engine.ledger.blotters.get(account.config.id)
        if blotter is not None and blotter.open:
            self.sequencer.execute(CancelOrders("disconnect", session=account.config.id))

    def _explain(self, account: Account, token: str, problem: Problem, what: str) -> None:
        """The wire has one letter for a reason, or silence. The log has the rest."""
        account.out.note(f"token {token} {what}: {problem}")
        self.sequencer.batch.mentions.append(token)

    def _publish(self, steps: list[Step]) -> None:
        for step in steps if self.accounts else ():
            self._tell(step.events)

    def _tell(self, happened: list[events.Event]) -> None:
        accounts = self.accounts
        dead_on_arrival = len(happened) > 1 and _is_dead_on_arrival(happened)
        for event in happened[:-1] if dead_on_arrival else happened:
            if type(event) is events.OrderAccepted:
                if (account := accounts.get(event.order.session)) is not None:
                    out, token = account.out, event.order.client_id
                    out.position.next_in = int(token) + 1
                    out.send(replies.accepted(event, self._messages[token], dead_on_arrival))
            elif type(event) is events.OrderCanceled:
                if (account := accounts.get(event.order.session)) is not None:
                    account.out.send(replies.canceled(event))
                    if event.problem is not None:
                        self._explain(account, event.order.client_id, event.problem, "was canceled")
            elif type(event) is events.Traded:
                for order, _ in event.sides():
                    if (account := accounts.get(order.session)) is not None:
                        account.out.send(replies.executed(event, order, order is event.resting))
            elif isinstance(event, events.OrderEvent):
                if (account := accounts.get(event.order.session)) is not None:
                    self._report(account, event, dead_on_arrival)
            else:
                self._announce(event)

    def _report(self, account: Account, event: events.OrderEvent, dead_on_arrival: bool) -> None:
        out, order = account.out, event.order
        match event:
            case events.OrderReplaced():
                out.position.next_in = int(order.client_id) + 1
                out.send(
                    replies.replaced(event, self._books.ids[order.terms.symbol], dead_on_arrival)
                )
            case events.OrderRejected():
                out.position.next_in = int(order.client_id) + 1
                out.send(replies.rejected(event))
                self._explain(account, order.client_id, event.problem, "was rejected")
            case events.SelfTradePrevented():
                out.send(replies.self_trade(event))

    def _announce(self, event: events.Event) -> None:
        match event:
            case events.ChangeRejected() if event.session in self.accounts:
                account = self.accounts[event.session]
                self._explain(account, event.previous_id, event.problem, "was not changed")
            case events.InstrumentDescribed() if event.instrument.market == MARKET:
                self._books.refresh()
                self._learn_limit(event.instrument.symbol, event.upper_limit)
            case events.DayStarted():
                for account in self.accounts.values():
                    self._begin(account, event.time)
            case events.MarketPhaseChanged(final=True) if event.market == MARKET:
                for account in self.accounts.values():
                    account.out.send(replies.system_event(event.time, "E"))


def _is_dead_on_arrival(happened: list[events.Event]) -> bool:
    """An order that ends as it arrives, with nothing else to tell, gets one message: state D."""
    last = happened[-1]
    if type(last) is not events.OrderCanceled or last.reason not in ("unfilled", "post_only"):
        return False
    return all(type(e) is events.SelfTradePrevented and e.resting for e in happened[1:-1])

"""One session, with QuickFIX and the journal behind it, against a model client on a bad line."""

from collections import Counter

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from jpvenue.core import events
from jpvenue.core.commands import EnterOrder
from jpvenue.core.orders import Terms
from jpvenue.protocols.fix.states import State
from tests.support.model_client import BODIES, REQUESTS, ModelClient, frame
from tests.support.rig import Rig

GAP_BYTES = 600
KINDS = st.sampled_from([*BODIES, *"DDDDD"])
connected = precondition(lambda self: self.client.is_connected)


class SessionOnABadLine(RuleBasedStateMachine):
    rig = None

    @initialize(sequence_reset=st.sampled_from(["daily", "never"]))
    def open(self, sequence_reset):
        self.rig = Rig({"sequence_reset": sequence_reset}, {"gap_bytes": GAP_BYTES})
        self.resets_daily = sequence_reset == "daily"
        self.client = ModelClient()
        self.first_sent = {}  # each request's ClOrdID, and its trading day
        self.log_on("plain")

    def request(self, kind):
        if kind not in REQUESTS:
            return {}
        name = f"r{len(self.first_sent)}"
        self.first_sent[name] = self.rig.sequencer.day
        return {11: name}

    # What the client does

    @rule(
        kinds=st.lists(KINDS, min_size=1, max_size=8), lost=st.sets(st.integers(0, 7), max_size=2)
    )
    def send(self, kinds, lost):
        """While it is away, all are lost, as an engine queues what it cannot send."""
        messages = [self.client.number(kind, self.request(kind)) for kind in kinds]
        self.client.send(b"".join(data for at, data in enumerate(messages) if at not in lost))

    @connected
    @rule(count=st.integers(1, 8), is_overnight=st.booleans())
    def send_behind_a_gap_and_miss_the_resend_request(self, count, is_overnight):
        self.client.number("0")
        self.client.losing = 1
        self.send(["D"] * count, lost=())
        if is_overnight:
            self.roll_the_day()

    @connected
    @rule(kind=KINDS)
    def send_garbled(self, kind):
        self.client.send(self.client.number(kind, self.request(kind)).replace(b"VENUE", b"VENUF"))

    @connected
    @rule(kind=KINDS, skipped=st.integers(1, 3))
    def send_too_high(self, kind, skipped):
        for _ in range(skipped):
            self.client.number("0")
        self.client.send(self.client.number(kind, self.request(kind)))

    @precondition(lambda self: self.client.is_connected and self.rig.numbers.next_in > 1)
    @rule(kind=KINDS, flagged=st.booleans(), data=st.data())
    def send_too_low(self, kind, flagged, data):
        expected = self.rig.numbers.next_in
        body = {**BODIES[kind], 11: "too-low", 36: expected + 5}
        if flagged:
            body |= {43: "Y", 122: "20260101-00:00:00"}
        self.client.wire.send(frame(kind, data.draw(st.integers(1, expected - 1)), body))
        assert self.rig.numbers.next_in == expected
        self.client.listen()

    @connected
    @rule(data=st.data())
    def send_a_duplicate(self, data):
        self.client.send(self.client.again(data.draw(st.sampled_from(sorted(self.client.sent)))))

    @precondition(lambda self: self.first_sent)
    @rule(data=st.data())
    def send_an_order_anew(self, data):
        """With 97=Y and a new number, as after a crash. It may be one of an earlier day."""
        if accepted := sorted(self.accepted()):
            name = data.draw(st.sampled_from(accepted))
            self.client.send(self.client.number("D", {11: name, 97: "Y"}))

    @precondition(lambda self: not self.client.is_connected)
    @rule(how=st.sampled_from(["plain", "plain", "next_expected", "reset"]))
    def log_on(self, how):
        client = self.client
        client.hang_up()
        if how == "reset":
            client.start_again()
        body = {"plain": {}, "next_expected": {789: client.next_in}, "reset": {141: "Y"}}[how]
        answer = client.log_on(self.rig.connect(), body)
        if answer.type != "A":  # it used up more numbers while away than in all of yesterday
            assert (self.resets_daily, "log on with 141=Y" in answer[58]) == (True, True)
            self.log_on("reset")
        elif client.is_connected:
            assert client.next_in == self.rig.numbers.next_out

    @precondition(lambda self: not self.client.is_connected)
    @rule(flaw=st.sampled_from([{141: "y"}, {52: "20260101-00:00:00"}, {43: "?"}, {34: 0}]))
    def log_on_badly(self, flaw):
        before = (self.rig.numbers.next_in, self.rig.numbers.next_out)
        wire = self.rig.connect()
        wire.send(frame("A", self.client.next_out, {**BODIES["A"], **flaw}))
        assert not wire.is_open
        assert (self.rig.numbers.next_in, self.rig.numbers.next_out) == before

    # What happens to it

    @rule()
    def fill(self):
        sell = Terms("7203", "sell", 100, 240_000, "ioc")
        self.rig.execute(EnterOrder("B", f"s{len(self.rig.steps)}", sell))
        self.client.listen()

    @connected
    @rule(count=st.integers(1, 3))
    def lose_what_the_venue_sends(self, count):
        self.client.losing = count

    @connected
    @rule()
    def cut(self):
        self.client.hang_up()

    @rule(seconds=st.sampled_from([1, 16, 37]))
    def wait(self, seconds):
        self.rig.wait(seconds)
        self.client.listen()

    @rule()
    def kill(self):
        if self.client.wire is not None:
            self.client.wire.is_open = False
        self.rig.kill_and_start()
        self.client.hang_up()

    @rule()
    def roll_the_day(self):
        had_traded = self.rig.numbers.next_in > 1
        self.rig.next_day()
        self.client.listen()
        if not self.resets_daily:
            return
        assert not self.client.is_connected
        if had_traded:
            wire = self.rig.connect()
            wire.send(frame("A", self.client.next_out, BODIES["A"]))
            assert [message.type for message in wire.read()] == ["5"]
        self.client.start_again()

    # What must hold

    def happened(self, kinds):
        return (e for step in self.rig.steps for e in step.events if isinstance(e, kinds))

    def accepted(self):
        orders = (event.order for event in self.happened(events.OrderAccepted))
        return Counter(order.client_id for order in orders if order.session == "A")

    def reported(self):
        orders = [event.order for event in self.happened(events.OrderEvent)]
        orders += [
            side for trade in self.happened(events.Traded) for side in (trade.buy, trade.sell)
        ]
        return {str(order.report_id) for order in orders if order.session == "A"}

    @invariant()
    def each_request_that_is_counted_took_effect_once(self):
        executed = Counter(getattr(step.command, "client_id", None) for step in self.rig.steps)
        sent = Counter(
            body[11]
            for number, (kind, body, _) in self.client.sent.items()
            if kind in REQUESTS and number < self.rig.numbers.next_in
        )
        anew = {body[11] for _, body, _ in self.client.sent.values() if 97 in body}
        for name, count in sent.items():
            assert executed[name] >= count if name in anew else executed[name] == 1, name
        assert "too-low" not in executed
        assert set(self.accepted().values()) <= {1}

    @invariant()
    def no_request_of_an_earlier_day_becomes_an_order(self):
        day = None
        for event in self.happened(events.DayStarted | events.OrderAccepted):
            if isinstance(event, events.DayStarted):
                day = event.day
            elif event.order.session == "A":
                assert self.first_sent[event.order.client_id] == day

    @invariant()
    def no_report_arrives_twice(self):
        assert set(self.client.reports.values()) <= {1}

    @invariant()
    def memory_is_bounded(self):
        session = self.rig.session
        assert not session._unread
        assert not session._run
        if session._line is not None:
            assert sum(map(len, session._line.inbound.gap._held.values())) <= GAP_BYTES

    @invariant()
    def only_a_client_that_is_logged_on_holds_the_session(self):
        client, session = self.client, self.rig.session
        assert session.peer is (client.wire.connection if client.is_connected else None)
        assert (session.state is State.DISCONNECTED) == (session.peer is None)

    def teardown(self):
        if self.rig is None:
            return
        try:
            self.recover()
        finally:
            self.rig.close()

    def recover(self):
        """Once the line is good again, and with no reset, nothing may be missing."""
        client, numbers = self.client, self.rig.numbers
        client.losing = 0
        for _ in range(4):
            if not client.is_connected:
                self.log_on("plain")
            client.send(client.number("1"))
            client.ask_again()
            self.wait(16)
        assert (numbers.next_in, numbers.next_out) == (client.next_out, client.next_in)
        self.each_request_that_is_counted_took_effect_once()
        self.no_request_of_an_earlier_day_becomes_an_order()
        self.no_report_arrives_twice()
        assert self.reported() - client.excused <= set(client.reports) <= self.reported()


TestSessionOnABadLine = SessionOnABadLine.TestCase
TestSessionOnABadLine.settings = settings(max_examples=100, stateful_step_count=40)

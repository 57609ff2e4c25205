# What happens to a limit order on every market.
steps:
  - check:
      id: order_and_cancel
      title: Enters an order and cancels it
      cure: Show an order as open from 150=0 until 150=4.
  - ask: {do: order, id: o1, side: buy, quantity: 3 lots, price: -2 ticks}
  - ask: {do: state, id: o1, filled: 0, open: 3 lots}
  - ask: {do: cancel, id: o1}
  - ask: {do: state, id: o1, filled: 0, open: 0}

  - check:
      id: partial_fills
      title: Books partial fills
      cure: Add each fill's LastShares (32) to the order, or take its CumQty (14).
  - ask: {do: order, id: o2, side: sell, quantity: 7 lots, price: 0 ticks}
  - fill: {id: o2, quantity: 1 lot}
  - ask: {do: state, id: o2, filled: 1 lot, open: 6 lots}
  - fill: {id: o2, quantity: 2 lots}
  - ask: {do: state, id: o2, filled: 3 lots, open: 4 lots}
  - fill: {id: o2}
  - ask: {do: state, id: o2, filled: 7 lots, open: 0}

  - check:
      id: replace_after_fill
      title: Replaces an order that has partly filled
      cure: In a replace, send the new total in 38, with what has filled; 151 then says what is open.
  - ask: {do: order, id: o3, side: buy, quantity: 3 lots, price: -2 ticks}
  - fill: {id: o3, quantity: 1 lot}
  - ask: {do: state, id: o3, filled: 1 lot, open: 2 lots}
  - ask: {do: replace, id: o3, quantity: 5 lots, price: -3 ticks}
  - ask: {do: state, id: o3, filled: 1 lot, open: 4 lots}
  - fill: {id: o3, quantity: 2 lots}
  - ask: {do: state, id: o3, filled: 3 lots, open: 2 lots}

  - check: {id: orig_clordid, title: Names an order by its latest ClOrdID}
  - ask: {do: order, id: o4, side: buy, quantity: 2 lots, price: -2 ticks}
  - ask: {do: state, id: o4, filled: 0, open: 2 lots}
  - ask: {do: replace, id: o4, quantity: 3 lots, price: -2 ticks}
  - pause: 1.1  # a client is held only to what it was told a second before
  - ask: {do: cancel, id: o4}
  - judge: orig_clordid

  - check:
      id: cancel_loses_to_fill
      title: Takes a fill that beats its cancel
      cure: Keep an order live until its cancel is confirmed, and book what fills meanwhile.
  - ask: {do: order, id: o5, side: buy, quantity: 2 lots, price: -2 ticks}
  - ask: {do: state, id: o5, filled: 0, open: 2 lots}
  - fault: {session: $session, kind: fill-first}
  - ask: {do: cancel, id: o5}
    expect: [{id: o5, report: filled}, {id: o5, report: rejected, reason: TOO_LATE}]
  - ask: {do: state, id: o5, filled: 2 lots, open: 0}

  - check:
      id: rejected_order
      title: Takes the rejection of an order
      cure: Close an order on 150=8. Its OrderID is NONE, so find it by its ClOrdID.
  - fault: {session: $session, kind: reject-next}
  - ask: {do: order, id: o6, side: buy, quantity: 1 lot, price: -2 ticks}
    expect: [{id: o6, report: rejected}]
  - ask: {do: state, id: o6, filled: 0, open: 0}

  - check:
      id: rejected_cancel
      title: Takes the rejection of a cancel
      cure: On 35=9, leave the order as it was, under the ClOrdID that it had.
  - ask: {do: order, id: o7, side: buy, quantity: 3 lots, price: -2 ticks}
  - ask: {do: state, id: o7, filled: 0, open: 3 lots}
  - fault: {session: $session, kind: reject-cancel}
  - ask: {do: cancel, id: o7}
    expect: [{id: o7, report: rejected, reason: INJECTED}]
  - fill: {id: o7, quantity: 1 lot}
  - ask: {do: state, id: o7, filled: 1 lot, open: 2 lots}
  - ask: {do: cancel, id: o7}
  - ask: {do: state, id: o7, filled: 1 lot, open: 0}

  - check:
      id: unsolicited_cancel
      title: Takes a cancel that it did not ask for
      cure: Close an order on any 150=4, even one that has no 41.
  - ask: {do: order, id: o8, side: buy, quantity: 2 lots, price: -2 ticks}
  - ask: {do: state, id: o8, filled: 0, open: 2 lots}
  - {ctl: cancel, with: {order: o8}}
  - ask: {do: state, id: o8, filled: 0, open: 0}

  # The second fill makes sure that a wrong total never passes through the right one.
  - check:
      id: duplicate_report
      title: Books a duplicated fill once
      cure: Remember each ExecID (17), and ignore a report that repeats one.
  - ask: {do: order, id: o9, side: buy, quantity: 7 lots, price: -2 ticks}
  - fault: {session: $session, kind: duplicate}
  - fill: {id: o9, quantity: 1 lot}
  - fill: {id: o9, quantity: 2 lots}
  - ask: {do: state, id: o9, filled: 3 lots, open: 4 lots}

  - check:
      id: bust
      title: Takes back a busted fill
      cure: On 20=1 (from FIX 4.4, 150=H), remove the fill whose ExecID is in 19, even from an order that has ended.
  - ask: {do: order, id: o10, side: buy, quantity: 4 lots, price: -2 ticks}
  - fill: {id: o10, quantity: 1 lot}
  - fill: {id: o10, quantity: 2 lots}
  - ask: {do: state, id: o10, filled: 3 lots, open: 1 lot}
  - ask: {do: cancel, id: o10}
  - {ctl: bust, with: {match_id: last}}
  - ask: {do: state, id: o10, filled: 1 lot, open: 0}

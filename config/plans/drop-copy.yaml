# $trader is a session of the drop copy's own participant, which the plan trades on.
name: Drop copy
steps:
  - reset: "10:00"
  - include: parts/session.yaml

  - check:
      id: partial_fills
      title: Books the fills of an order that it never sent
      cure: Make an order from its first report, whatever that is, and add each fill's 32 to it.
  - order: {session: $trader, id: d1, side: buy, quantity: 7 lots, symbol: $symbol, price: -2 ticks}
  - fill: {id: d1, quantity: 1 lot}
  - fill: {id: d1, quantity: 2 lots}
  - ask: {do: state, id: d1, filled: 3 lots, open: 4 lots}

  - check:
      id: replace_after_fill
      title: Follows an order through a replace
      cure: Know an order by its OrderID (37), which a replace does not change.
  - order: {session: $trader, id: d2, side: buy, quantity: 3 lots, symbol: $symbol, price: -2 ticks}
  - fill: {id: d2, quantity: 1 lot}
  - replace: {id: d2, quantity: 5 lots, price: -3 ticks}
  - fill: {id: d2, quantity: 2 lots}
  - ask: {do: state, id: d2, filled: 3 lots, open: 2 lots}

  - check:
      id: unsolicited_cancel
      title: Follows a cancel
      cure: Close an order on any 150=4.
  - order: {session: $trader, id: d3, side: buy, quantity: 3 lots, symbol: $symbol, price: -2 ticks}
  - fill: {id: d3, quantity: 1 lot}
  - {ctl: cancel, with: {order: d3}}
  - ask: {do: state, id: d3, filled: 1 lot, open: 0}

  - check:
      id: duplicate_report
      title: Books a duplicated fill once
      cure: Remember each ExecID (17), and ignore a report that repeats one.
  - order: {session: $trader, id: d4, side: buy, quantity: 7 lots, symbol: $symbol, price: -2 ticks}
  - fault: {session: $session, kind: duplicate}
  - fill: {id: d4, quantity: 1 lot}
  - fill: {id: d4, quantity: 2 lots}
  - ask: {do: state, id: d4, filled: 3 lots, open: 4 lots}

  - check:
      id: bust
      title: Takes back a busted fill
      cure: On 20=1 (from FIX 4.4, 150=H), remove the fill whose ExecID is in 19, even from an order that has ended.
  - order: {session: $trader, id: d5, side: buy, quantity: 3 lots, symbol: $symbol, price: -2 ticks}
  - fill: {id: d5, quantity: 1 lot}
  - fill: {id: d5, quantity: 2 lots}
  - ask: {do: state, id: d5, filled: 3 lots, open: 0}
  - {ctl: bust, with: {match_id: last}}
  - ask: {do: state, id: d5, filled: 1 lot, open: 0}

  - include: parts/gaps.yaml

  - check:
      id: missed_fill
      title: Recovers a fill that it missed while its line was cut
      cure: Log on again with the stored numbers, ask for the gap, and book reports that have 43=Y.
  - order: {session: $trader, id: d6, side: buy, quantity: 2 lots, symbol: $symbol, price: -2 ticks}
  - fault: {session: $session, kind: silence, seconds: 10}
  - fill: {id: d6}
  - fault: {session: $session, kind: drop}
  - say: The venue has cut the line. Log on again, if your system does not by itself.
  - judge: reconnect
  - ask: {do: state, id: d6, filled: 2 lots, open: 0}

  - check:
      id: expiry
      title: Sees an order expire at the close
      cure: Close an order on 150=C.
  - order: {session: $trader, id: d7, side: buy, quantity: 3 lots, symbol: $symbol, price: -2 ticks}
  - fill: {id: d7, quantity: 1 lot}
  - clock: "16:00"
  - ask: {do: state, id: d7, filled: 1 lot, open: 0}

# Gaps both ways, and a cut line, on a session that enters orders.
steps:
  - include: parts/gaps.yaml

  - check:
      id: missed_fill
      title: Recovers a fill that it missed while its line was cut
      cure: Log on again with the stored numbers, ask for the gap, and book reports that have 43=Y.
  - ask: {do: order, id: r1, side: buy, quantity: 2 lots, price: -2 ticks}
  - ask: {do: state, id: r1, filled: 0, open: 2 lots}
  - fault: {session: $session, kind: silence, seconds: 10}
  - fill: {id: r1}
  - fault: {session: $session, kind: drop}
  - say: The venue has cut the line. Log on again, if your system does not by itself.
  - judge: reconnect
  - ask: {do: state, id: r1, filled: 2 lots, open: 0}

name: START's call auctions
steps:
  - reset: "10:00"
  - include: parts/session.yaml

  - check:
      id: market_order
      title: Sends a market order to the first auction
      cure: Send 40=1 with no price. It rests until 11:30, and the fill names the other side in 375.
  - order: {session: $house, id: ask1, side: sell, quantity: 2 lots, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: s1, side: buy, quantity: 2 lots, type: market}
  - ask: {do: state, id: s1, filled: 0, open: 2 lots}
  - clock: "11:30"
  - ask: {do: state, id: s1, filled: 2 lots, open: 0}

  - check:
      id: on_close
      title: Sends an order for the second auction only
      cure: Send 59=7, from noon. What the auction at 15:00 leaves of it expires.
  - clock: "12:00"
  - order: {session: $house, id: ask2, side: sell, quantity: 1 lot, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: s2, side: buy, quantity: 3 lots, price: 0 ticks, time_in_force: on_close}
  - clock: "15:00"
  - ask: {do: state, id: s2, filled: 1 lot, open: 0}

  - check:
      id: on_open
      title: Sends an order for the first auction only
      cure: Send 59=2, before 11:30. What that auction leaves of it expires.
  - reset: "10:00"
  - order: {session: $house, id: ask3, side: sell, quantity: 1 lot, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: s3, side: buy, quantity: 3 lots, price: 0 ticks, time_in_force: on_open}
  - clock: "11:30"
  - ask: {do: state, id: s3, filled: 1 lot, open: 0}

  - reset: "10:00"
  - include: parts/orders.yaml
  - include: parts/halt-keeps-orders.yaml
  - include: parts/recovery.yaml

  - check:
      id: auction
      title: Partly fills in the first auction, and keeps the rest
      cure: A day order outlasts the break. Book each auction's fill, which has no 851.
  - order: {session: $house, id: ask4, side: sell, quantity: 1 lot, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: s4, side: buy, quantity: 4 lots, price: 0 ticks}
  - ask: {do: state, id: s4, filled: 0, open: 4 lots}
  - clock: "12:00"
  - ask: {do: state, id: s4, filled: 1 lot, open: 3 lots}

  - check:
      id: expiry
      title: Sees what the second auction leaves expire
      cure: Book the fill, then close the order on 150=C.
  - clock: "14:00"
  - order: {session: $house, id: ask5, side: sell, quantity: 1 lot, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: s5, side: buy, quantity: 3 lots, price: 0 ticks}
  - clock: "15:00"
  - ask: {do: state, id: s5, filled: 1 lot, open: 0}

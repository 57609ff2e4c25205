name: The equities PTS
steps:
  - reset: "10:00"
  - include: parts/session.yaml
  - include: parts/orders.yaml

  - check:
      id: ioc
      title: Sends an IOC order, which partly fills
      cure: Send 59=3. Book the fills, and close the order on the 150=4 that follows them.
  - order: {session: $house, id: ask1, side: sell, quantity: 1 lot, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: p1, side: buy, quantity: 3 lots, price: 0 ticks, time_in_force: ioc}
  - ask: {do: state, id: p1, filled: 1 lot, open: 0}

  - check:
      id: fok
      title: Sends FOK orders, of which one is killed and one fills
      cure: Send 59=4. Close the order on 150=4, with nothing filled.
  - order: {session: $house, id: ask2, side: sell, quantity: 2 lots, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: p2, side: buy, quantity: 3 lots, price: 0 ticks, time_in_force: fok}
  - ask: {do: state, id: p2, filled: 0, open: 0}
  - ask: {do: order, id: p3, side: buy, quantity: 2 lots, price: 0 ticks, time_in_force: fok}
  - ask: {do: state, id: p3, filled: 2 lots, open: 0}

  - check:
      id: minimum_quantity
      title: Sends an IOC order with a minimum quantity
      cure: Send 110 with 59=3. If less than that can trade, the order ends with no fill.
  - order: {session: $house, id: ask3, side: sell, quantity: 1 lot, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: p4, side: buy, quantity: 3 lots, price: 0 ticks, time_in_force: ioc, minimum: 2 lots}
  - ask: {do: state, id: p4, filled: 0, open: 0}

  - check:
      id: post_only
      title: Sends a post-only order that would trade
      cure: Send 18=6. Such an order is accepted and then cancelled, not rejected.
  - order: {session: $house, id: ask4, side: sell, quantity: 1 lot, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: p5, side: buy, quantity: 1 lot, price: 0 ticks, post_only: true}
  - ask: {do: state, id: p5, filled: 0, open: 0}

  - check:
      id: halt
      title: Loses its order to a halt, and trades again after it
      cure: A halt on the PTS cancels every order, so close each on its 150=4.
  - ask: {do: order, id: p6, side: buy, quantity: 2 lots, price: -2 ticks}
  - ask: {do: state, id: p6, filled: 0, open: 2 lots}
  - {ctl: halt, with: {symbol: $symbol, market: pts}}
  - ask: {do: state, id: p6, filled: 0, open: 0}
  - {ctl: resume, with: {symbol: $symbol, market: pts}}
  - pause: 0.2
  - ask: {do: order, id: p7, side: buy, quantity: 1 lot, price: -2 ticks}
  - ask: {do: state, id: p7, filled: 0, open: 1 lot}

  - include: parts/recovery.yaml

  - check:
      id: expiry
      title: Sees its order expire at the close
      cure: Close an order on 150=C.
  - ask: {do: order, id: p8, side: buy, quantity: 2 lots, price: -2 ticks}
  - ask: {do: state, id: p8, filled: 0, open: 2 lots}
  - clock: "16:00"
  - ask: {do: state, id: p8, filled: 0, open: 0}

name: The exchange, with its opening and closing auctions
steps:
  - reset: "08:00"
  - include: parts/session.yaml

  - check:
      id: auction
      title: Partly fills in the opening auction
      cure: An order rests until 09:00. Book the auction's fill, which has no 851, and keep the rest.
  - order: {session: $house, id: ask1, side: sell, quantity: 1 lot, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: e1, side: buy, quantity: 3 lots, price: 0 ticks}
  - ask: {do: state, id: e1, filled: 0, open: 3 lots}
  - clock: "09:00"
  - ask: {do: state, id: e1, filled: 1 lot, open: 2 lots}

  - check:
      id: on_open
      title: Sends an on-open order
      cure: Send 59=2, before the session's first price. What that trade leaves of it expires.
  - clock: "12:05"
  - order: {session: $house, id: ask2, side: sell, quantity: 1 lot, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: e2, side: buy, quantity: 3 lots, price: 0 ticks, time_in_force: on_open}
  - clock: "12:30"
  - ask: {do: state, id: e2, filled: 1 lot, open: 0}

  - check:
      id: on_close
      title: Sends an on-close order
      cure: Send 59=7 or 40=B. It waits for the closing auction, and what that leaves of it expires.
  - clock: "15:00"
  - ask: {do: order, id: e3, side: buy, quantity: 3 lots, price: 0 ticks, time_in_force: on_close}
  - order: {session: $house, id: ask3, side: sell, quantity: 1 lot, symbol: $symbol, price: 0 ticks}
  - ask: {do: state, id: e3, filled: 0, open: 3 lots}
  - clock: "15:30"
  - ask: {do: state, id: e3, filled: 1 lot, open: 0}

  - reset: "10:00"
  - include: parts/orders.yaml

  # Here and below, the house first trades with itself, so that the session has its first price.
  - check:
      id: ioc
      title: Sends an IOC order, which partly fills
      cure: Send 59=3. Book the fills, and close the order on the 150=4 that follows them.
  - order: {session: $house, id: ask4, side: sell, quantity: 2 lots, symbol: $symbol, price: 0 ticks}
  - order: {session: $house, id: bid4, side: buy, quantity: 1 lot, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: e4, side: buy, quantity: 3 lots, price: 0 ticks, time_in_force: ioc}
  - ask: {do: state, id: e4, filled: 1 lot, open: 0}

  - check:
      id: market_order
      title: Sends a market order
      cure: Send 40=1 with no price, and take the fill's price from 31.
  - order: {session: $house, id: ask5, side: sell, quantity: 3 lots, symbol: $symbol, price: 0 ticks}
  - order: {session: $house, id: bid5, side: buy, quantity: 1 lot, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: e5, side: buy, quantity: 2 lots, type: market}
  - ask: {do: state, id: e5, filled: 2 lots, open: 0}

  - include: parts/halt-keeps-orders.yaml
  - include: parts/recovery.yaml

  - check:
      id: funari
      title: Sends a funari order, which goes to market at the close
      cure: Send 40=I with a price. Its fill at the close may be beyond that price.
  - order: {session: $house, id: ask6, side: sell, quantity: 2 lots, symbol: $symbol, price: 0 ticks}
  - ask: {do: order, id: e6, side: buy, quantity: 2 lots, price: -2 ticks, type: funari}
  - ask: {do: state, id: e6, filled: 0, open: 2 lots}
  - clock: "11:30"
  - ask: {do: state, id: e6, filled: 2 lots, open: 0}

  - check:
      id: expiry
      title: Sees its order expire at the close
      cure: Close an order on 150=C.
  - clock: "15:00"
  - ask: {do: order, id: e7, side: buy, quantity: 2 lots, price: -2 ticks}
  - ask: {do: state, id: e7, filled: 0, open: 2 lots}
  - clock: "15:30"
  - ask: {do: state, id: e7, filled: 0, open: 0}

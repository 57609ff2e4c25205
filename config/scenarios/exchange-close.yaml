name: "exchange: special execution at the close"
steps:
  - clock: 15:25
  - order: {session: EXCH2, id: sell, side: sell, quantity: 300, symbol: 130A, price: 520}
  - order: {session: EXCH1, id: limit, side: buy, quantity: 200, symbol: 130A, price: 530}
  - order: {session: EXCH1, id: market, side: buy, quantity: 600, symbol: 130A, type: market_on_close}
    expect: [{id: market, report: accepted}]

  # No price clears the market order. The band's edge is used, and entry time alone decides.
  - clock: 15:30
    expect:
      - {id: limit, report: filled, price: 520}
      - {id: market, report: partly_filled, quantity: 100}
      - {id: market, report: expired}
      - {id: sell, report: partly_filled}
      - {id: sell, report: filled}

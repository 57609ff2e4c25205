name: "pts: a halt, margin hours, the close and the next day"
steps:
  - order: {session: BROKER1, id: early, side: buy, quantity: 100, symbol: 7203, price: 2400}
  - ctl: halt
    with: {symbol: 7203, until: 10:30}
    expect: [{id: early, report: canceled, reason: HALTED}]
  - clock: 10:30

  - order: {session: BROKER1, id: cash, side: buy, quantity: 100, symbol: 7203, price: 2400}
  - order: {session: BROKER1, id: margin, side: buy, quantity: 100, symbol: 7203, price: 2400, tags: {544: 2, 8214: 2}}
  - clock: 11:30
    expect: [{id: margin, report: expired}]
  - clock: 2026-12-22T08:00:00
    expect: [{id: cash, report: expired}]
  - order: {session: BROKER1, id: dawn, side: buy, quantity: 100, symbol: 7203, price: 2400}
    expect: [{id: dawn, reason: MARKET_CLOSED}]

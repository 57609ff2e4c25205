name: "start: self-matching, and a halt that skips an auction"
steps:
  - order: {session: START1, id: own-sell, side: sell, quantity: 1, symbol: BD01, price: 99.07, capacity: principal}
  - order: {session: START1, id: own-buy, side: buy, quantity: 1, symbol: BD01, price: 99.07, capacity: principal}
    expect: [{id: own-buy, reason: SELF_MATCH}]
  - order: {session: START2, id: buy, side: buy, quantity: 1, symbol: BD01, price: 99.07}

  - ctl: halt
    with: {symbol: BD01, until: 11:26}
  - clock: 12:00
    expect: []
  - clock: 15:00
    expect: [{id: own-sell, report: filled, price: 99.07}, {id: buy, report: filled}]

name: "start: both auctions, the no-cancel period and the next base price"
steps:
  - order: {session: START1, id: buy, side: buy, quantity: 15, symbol: ST01, price: 100500}
  - order: {session: START2, id: sell, side: sell, quantity: 10, symbol: ST01, price: 100100}
  - ctl: instrument
    with: {symbol: ST01}
    shows: {phase: PreOpen, indicative_price: 100500}  # buyers are left over, so the highest

  - clock: 11:29
  - cancel: buy
    expect: [{id: buy, reason: TOO_LATE}]
  - clock: 11:30
    expect:
      - {id: buy, report: partly_filled, quantity: 10, price: 100500, tags: {375: P2}}
      - {id: sell, report: filled, tags: {375: P1}}

  # What is left carries over to the second auction, and then expires.
  - clock: 12:00
  - order: {session: START2, id: market, side: sell, quantity: 2, symbol: ST01}
  - clock: 15:00
    expect:
      - {id: buy, report: partly_filled, quantity: 2, price: 100500}
      - {id: buy, report: expired, filled: 12}
      - {id: market, report: filled}
  - clock: 2026-12-22T10:00:00
  - ctl: instrument
    with: {symbol: ST01}
    shows: {reference_price: 100500, upper_limit: 115500}

name: "exchange: the opening auction, then a special quote"
config:
  clock: {mode: manual, start: 2026-12-21T08:00:00}
steps:
  - order: {session: EXCH1, id: open, side: buy, quantity: 200, symbol: 130A, price: 500, time_in_force: on_open}
  - order: {session: EXCH2, id: sell, side: sell, quantity: 100, symbol: 130A}
  - clock: 09:00
    expect:
      - {id: open, report: partly_filled, price: 500}
      - {id: open, report: expired}
      - {id: sell, report: filled}

  # The next seller is 25 yen away, and the price may move 10 at a time.
  - order: {session: EXCH2, id: far, side: sell, quantity: 100, symbol: 130A, price: 525}
  - order: {session: EXCH1, id: eager, side: buy, quantity: 100, symbol: 130A}
    expect: [{id: eager, report: accepted}]
  - clock: 09:03
  - ctl: instrument
    with: {symbol: 130A}
    shows: {quote: {kind: special, side: bid, price: 520}}
  - clock: 09:06
    expect: [{id: eager, report: filled, price: 525}, {id: far, report: filled}]

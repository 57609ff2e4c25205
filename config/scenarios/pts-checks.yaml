name: "pts: limits, ticks, lots, caps and the short-sale rule"
steps:
  - order: {session: BROKER1, id: high, side: buy, quantity: 100, symbol: 7203, price: 3100}
    expect: [{id: high, reason: "PRICE_LIMIT: 3100 is outside 2000-3000", tags: {103: 16}}]
  - order: {session: BROKER1, id: tick, side: buy, quantity: 100, symbol: 7203, price: 2500.05}
    expect: [{id: tick, reason: OFF_TICK}]
  - order: {session: BROKER1, id: odd, side: buy, quantity: 150, symbol: 7203, price: 2500}
    expect: [{id: odd, reason: LOT_SIZE}]
  - order: {session: BROKER1, id: big, side: buy, quantity: 40100, symbol: 7203, price: 2500}
    expect: [{id: big, reason: VALUE_CAP}]

  # A trade 10% below the base price switches the rule on.
  - order: {session: BROKER1, id: bid, side: buy, quantity: 100, symbol: 7203, price: 2250}
  - order: {session: BROKER2, id: hit, side: sell, quantity: 100, symbol: 7203, price: 2250}
  - order: {session: BROKER2, id: at-last, side: short, quantity: 100, symbol: 7203, price: 2250}
    expect: [{id: at-last, reason: SHORT_SALE}]
  - order: {session: BROKER2, id: above, side: short, quantity: 100, symbol: 7203, price: 2250.1}
    expect: [{id: above, report: accepted}]

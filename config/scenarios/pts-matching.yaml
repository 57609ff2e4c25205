name: "pts: price-time priority, amendments and conditions"
steps:
  - order: {session: BROKER1, id: first, side: sell, quantity: 200, symbol: 7203, price: 2500.5}
  - order: {session: BROKER1, id: second, side: sell, quantity: 100, symbol: 7203, price: 2500.5}

  # Raising an order sends it to the back. A trade is at the resting price.
  - replace: {id: first, quantity: 300}
    expect: [{id: first, report: replaced, open: 300}]
  - order: {session: BROKER2, id: buy, side: buy, quantity: 200, symbol: 7203, price: 2501}
    expect:
      - {id: buy, report: accepted}
      - {id: buy, report: partly_filled, quantity: 100, price: 2500.5}
      - {id: buy, report: filled}
      - {id: second, report: filled}
      - {id: first, report: partly_filled, open: 200}
      - {id: second, session: DROP1, report: filled, tags: {797: Y}}
      - {id: first, session: DROP1, report: partly_filled}

  - order: {session: BROKER2, id: fok, side: buy, quantity: 300, symbol: 7203, price: 2501, time_in_force: fok}
    expect: [{id: fok, report: accepted}, {id: fok, report: canceled, filled: 0}]
  - order: {session: BROKER2, id: post, side: buy, quantity: 100, symbol: 7203, price: 2501, post_only: true}
    expect: [{id: post, report: accepted}, {id: post, report: canceled, reason: POST_ONLY}]

  - ctl: bust
    with: {match_id: last}
    expect: [{id: first, report: busted, filled: 0, open: 200}, {id: buy, report: busted}]
  - cancel: first
    expect: [{id: first, report: canceled}]

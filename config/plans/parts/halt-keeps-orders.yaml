steps:
  - check:
      id: halt
      title: Keeps its order through a halt
      cure: On this market a halt cancels nothing, so end an order only on a report.
  - ask: {do: order, id: h1, side: buy, quantity: 3 lots, price: -2 ticks}
  - {ctl: halt, with: {symbol: $symbol, market: $market}}
  - {ctl: resume, with: {symbol: $symbol, market: $market}}
  - fill: {id: h1, quantity: 1 lot}
  - ask: {do: state, id: h1, filled: 1 lot, open: 2 lots}

# An example with a simulated market: the house quotes, cancels and takes, and the prices wander.
# It has the ports and sessions of venue.yaml, whose books stay quiet for tests.
comp_id: VENUE
listen: {host: 127.0.0.1, fix: 9878, ouch: 9879, itch: 9880, start_itch: 9881, glimpse: 9882,
         mold_request: 9884, http: 8080}
mold: {address: 127.0.0.1, port: 9883}  # where MoldUDP64 packets go; a multicast group works too

# Starts at 10:00 on a Monday and runs at wall speed, so that orders trade at any hour.
clock: {mode: running, start: "2026-12-21T10:00:00"}
durability: disk

participants:
  - {id: P1, margin: true, addresses: {example-chain: "0x00000000000000a1"}}
  - {id: P2, margin: true, addresses: {example-chain: "0x00000000000000a2"}}

# A session's id is the client's SenderCompID, or its SoupBinTCP user name.
# `faults: true` opens it to `jpvenue certify`, `ctl fill` and `ctl fault`.
sessions:
  - {id: BROKER1, protocol: fix, participant: P1, market: pts, faults: true}
  - {id: BROKER2, protocol: fix, participant: P2, market: pts, faults: true}
  - {id: PLAIN1, protocol: fix, participant: P1, market: pts, dialect: plain, faults: true}  # stock FIX 4.2 only
  - {id: FIX44, protocol: fix, participant: P1, market: pts, fix_version: 4.4, dialect: plain, faults: true}
  - {id: FIX50, protocol: fix, participant: P2, market: pts, fix_version: 5.0SP2, dialect: plain, faults: true}
  - {id: START1, protocol: fix, participant: P1, market: start, faults: true}
  - {id: START2, protocol: fix, participant: P2, market: start}
  - {id: EXCH1, protocol: fix, participant: P1, market: exchange, faults: true}
  - {id: EXCH2, protocol: fix, participant: P2, market: exchange}
  - {id: DROP1, protocol: drop_copy, participant: P1, faults: true}
  - {id: MDPTS, protocol: market_data, market: pts, fix_version: 4.4, dialect: plain}
  - {id: MDSTART, protocol: market_data, market: start, fix_version: 4.4, dialect: plain}
  - {id: MDEXCH, protocol: market_data, market: exchange, fix_version: 4.4, dialect: plain}
  - {id: OUCH1, protocol: ouch, participant: P1, password: secret, faults: true}
  - {id: FEED1, protocol: itch, password: secret}

# Another seed gives another market.
liquidity_seed: 1

# Prices are made up. One instrument on each market stays quiet, for `jpvenue certify`.
instruments:
  - {symbol: "7203", market: pts, reference_price: 2500, tick_class: topix100, liquidity: active}
  - {symbol: "6758", market: pts, reference_price: 3400, tick_class: topix100, liquidity: active}
  - {symbol: "4755", market: pts, reference_price: 900, tick_class: mid400}
  - {symbol: "130A", market: exchange, reference_price: 500, liquidity: active}
  - {symbol: "8306", market: exchange, reference_price: 1800, liquidity: active}
  - {symbol: "1301", market: exchange, reference_price: 4000}
  - {symbol: ST01, market: start, platform: example-chain, reference_price: 100000, liquidity: active}
  - {symbol: ST02, market: start, platform: example-chain, reference_price: 50000, liquidity: active}
  - {symbol: ST03, market: start, platform: example-chain, reference_price: 10000}

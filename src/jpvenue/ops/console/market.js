// One instrument: its ladder, its auction curves or price chart, and its tape.

import { actionButton } from "./actions.js";
import { look } from "./api.js";
import { auctionCurves, priceChart } from "./charts.js";
import { badge, facts, grouped, h, link, live, named, note, panel, table, timeOfDay } from "./dom.js";
import { instrumentList } from "./instruments.js";
import { t, word } from "./language.js";

const LADDER_DEPTH = 10;
const CURVE_DEPTH = 200;
const TAPE_LENGTH = 8;
const CHART_LENGTH = 60;
const POLLS_PER_CHART = 15;

const isGathering = ({ market, awaiting_auction, phase }) => market === "start" || awaiting_auction || /^Pre/.test(phase);

export function marketPage({ symbol, market }) {
  const list = instrumentList(), head = live(heading), book = live(ladder), pictures = live(charts), tape = live(trades);
  let instrument, charted = [], polls = 0;

  async function refresh(status) {
    const listing = list.refresh(status);
    if (!symbol) ({ symbol, market } = (await listing)[0] ?? {});
    if (!symbol) return head.replaceChildren(note(t("No instrument to show. Actions can add one.")));
    const depth = instrument && !isGathering(instrument) ? LADDER_DEPTH : CURVE_DEPTH;
    const [found, levels, latest] = await Promise.all([
      look("instrument", { symbol, market }), look("book", { symbol, market, depth }), look("trades", { symbol, market, limit: TAPE_LENGTH }), listing]);
    if (++polls % POLLS_PER_CHART === 0) charted = []; // an older trade may have been busted
    charted = joined(latest, charted) ?? await look("trades", { symbol, market, limit: CHART_LENGTH });
    list.choose((instrument = found));
    head.show(instrument);
    book.show(levels, instrument);
    pictures.show(levels, instrument, charted);
    tape.show(latest);
  }

  const element = h("div", { class: "market" },
    list.element,
    h("div", { class: "stack" },
      h("section", { class: "panel" }, head),
      h("div", { class: "columns" }, panel(t("Order book"), book), h("div", { class: "stack" }, pictures, panel(t("Trades"), tape)))));
  pictures.className = "stack";
  return { element, refresh };
}

// The chart's trades, if the latest reach back to those that it has. Both are latest first.
function joined(latest, charted) {
  if (latest.length < TAPE_LENGTH) return latest;
  const at = charted.findIndex(({ match_id }) => match_id === latest.at(-1).match_id);
  return at < 0 ? null : [...latest, ...charted.slice(at + 1)].slice(0, CHART_LENGTH);
}

function heading(instrument) {
  const { symbol, market, quote } = instrument;
  const prices = [
    [t("Last"), grouped(instrument.last_price)],
    [t("Indicative"), grouped(instrument.indicative_price)],
    [t("Base price"), grouped(instrument.reference_price)],
    [t("Limits"), `${grouped(instrument.lower_limit)} – ${grouped(instrument.upper_limit)}`],
    [t("Tick"), instrument.tick],
    [t("Lot"), grouped(instrument.lot)],
    quote && [quote.kind === "special" ? t("Special quote ({0})", word(quote.side)) : t("Continuous-execution quote ({0})", word(quote.side)), grouped(quote.price)],
    instrument.halt_until && [t("Halted until"), timeOfDay(instrument.halt_until)],
  ];
  const marks = [
    instrument.short_sale_rule && t("short-sale price rule"),
    [instrument.flags, instrument.restrictions].flat().filter(Boolean).map((mark) => word(mark)),
    instrument.margin_bans?.map((ban) => t("margin ban: {0}", word(ban))),
    instrument.halts?.map(({ cause }) => t("{0} halt", word(cause, "halted"))),
  ];
  const act = (verb) => actionButton(verb, { symbol, market }, [symbol, instrument.name]);
  return [
    h("div", { class: "row" },
      h("h3", {}, named(instrument)), h("span", { class: "faint" }, market), badge(instrument.phase),
      marks.flat().filter(Boolean).map((mark) => h("span", { class: "badge warn" }, mark)),
      h("span", { class: "push row" }, link(t("Open orders"), "orders", { symbol }), act(instrument.halt ? "resume" : "halt"), act("base-price"), act("limits"))),
    facts(prices.filter(Boolean)),
    ...(instrument.notices ?? []).map(note),
  ];
}

function ladder(book, instrument) {
  const sides = [book.asks, book.bids].map((levels) =>
    new Map(levels.slice(0, LADDER_DEPTH).map(({ price, quantity }) => [price, quantity])));
  const prices = [...new Set(sides.flatMap((side) => [...side.keys()]))].sort((a, b) => (b ?? Infinity) - (a ?? Infinity));
  if (!prices.length) return note(t("No orders."));
  const largest = Math.max(...sides.flatMap((side) => [...side.values()]));
  const size = (side, price, style) => h("td",
    side.has(price) ? { class: style, "--size": `${(100 * side.get(price)) / largest}%` } : {},
    side.has(price) && grouped(side.get(price)));
  const marked = instrument.indicative_price ?? instrument.last_price;
  return h("table", { class: "ladder" },
    h("thead", {}, h("tr", {}, [t("Sell"), t("Price"), t("Buy")].map((name) => h("th", {}, name)))),
    h("tbody", {}, prices.map((price) => h("tr", { class: price && price === marked && "chosen" },
      size(sides[0], price, "sell"), h("td", {}, price ? grouped(price) : t("at market")), size(sides[1], price, "buy")))));
}

function charts(book, instrument, done) {
  const curves = isGathering(instrument) && [...book.asks, ...book.bids].some(({ price }) => price);
  const moved = done.some(({ time }) => time !== done[0].time); // one auction is no history
  return [
    curves && panel(t("Auction: supply and demand"), auctionCurves(book, instrument.indicative_price)),
    (moved || !curves) && panel(t("Price"), done.length ? priceChart(done.toReversed(), instrument.reference_price) : note(t("No trades today."))),
  ].filter(Boolean);
}

const described = ({ symbol, name, quantity, price, buyer, seller }) =>
  [symbol, name, grouped(quantity), `@ ${grouped(price)}`, t("Buyer"), buyer, t("Seller"), seller];

function trades(rows) {
  if (!rows.length) return note(t("No trades today."));
  return table([
    [t("Time"), (row) => timeOfDay(row.time).slice(0, 8)],
    [t("Price"), (row) => grouped(row.price), "number"],
    [t("Quantity"), (row) => grouped(row.quantity), "number"],
    [t("Buyer"), (row) => row.buyer, "faint"],
    [t("Seller"), (row) => row.seller, "faint"],
    [t("Match"), (row) => [link(String(row.match_id), "logs", { match_id: row.match_id }), actionButton("bust", { match_id: row.match_id }, described(row))], "number"],
  ], rows);
}

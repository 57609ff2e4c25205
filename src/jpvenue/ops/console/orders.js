// The open orders, a page at a time.

import { actionButton } from "./actions.js";
import { look } from "./api.js";
import { address, cards, field, grouped, h, link, live, named, offsetPager, panel, searchForm } from "./dom.js";
import { t, word } from "./language.js";

const PAGE_SIZE = 50;

export function ordersPage(query) {
  const { session, participant, symbol } = query, offset = Number(query.offset ?? 0);
  const moveTo = (first) => (location.hash = address("orders", { ...query, offset: first }));
  const list = live((rows) => [offsetPager(rows, { offset, size: PAGE_SIZE }, moveTo), rows.length ? orderTable(rows.slice(0, PAGE_SIZE)) : ""]);
  const refresh = async () => list.show(await look("orders", { session, participant, symbol, offset, limit: PAGE_SIZE + 1 }));
  const form = searchForm("orders", () => {},
    field("session", t("Session"), session), field("participant", t("Participant"), participant), field("symbol", t("Symbol, such as 7203"), symbol),
    h("button", { class: "primary" }, t("Search")));
  return { element: h("div", { class: "stack" }, form, panel(t("Open orders"), list)), refresh };
}

const described = ({ session, clordid, side, open, symbol, name, price }) =>
  [session, clordid, word(side), grouped(open), symbol, name, price ? `@ ${grouped(price)}` : t("at market")];

function orderTable(rows) {
  return cards([
    ["OrderID", ({ order_id }) => link(String(order_id), "logs", { order_id })],
    ["ClOrdID", (row) => row.clordid],
    [t("Session"), (row) => row.session],
    [t("Symbol"), (row) => link(named(row), "market", { symbol: row.symbol, market: row.market }), "wide"],
    [t("Market"), (row) => row.market, "faint"],
    [t("Side"), ({ side }) => h("span", { class: side === "buy" ? "buy" : "sell" }, word(side))],
    [t("Price"), ({ price }) => (price ? grouped(price) : t("at market")), "number"],
    [t("Quantity"), (row) => grouped(row.quantity), "number"],
    [t("Filled"), (row) => grouped(row.filled), "number"],
    [t("Open"), (row) => grouped(row.open), "number"],
    ["", (row) => actionButton("cancel", { order: row.order_id }, described(row)), "number"],
  ], rows);
}

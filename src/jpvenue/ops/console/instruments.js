// The list of instruments, a page at a time. The venue searches it, so only that page is fetched.

import { look } from "./api.js";
import { address, badge, checkbox, clickable, field, formValues, grouped, h, live, named, offsetPager, table } from "./dom.js";
import { t } from "./language.js";

const PAGE_SIZE = 30;
// These outlast the page, which is made again when another instrument is chosen.
let filters = {}, offset = 0;

export function instrumentList() {
  const list = live(draw);
  const form = h("form", { class: "row", onsubmit: (event) => event.preventDefault(), oninput: filter },
    field("find", t("Find a symbol or name"), filters.find, "search"), checkbox("halted", t("Halted"), filters.halted));
  let rows = [], listed, chosen = {};

  function filter() {
    filters = formValues(form);
    moveTo(0);
  }

  function moveTo(first) {
    offset = first;
    refresh().catch(() => {}); // the next poll shows the error
  }

  async function refresh(status) {
    const asked = [filters, offset];
    const found = await look("instruments", { ...filters, offset, limit: PAGE_SIZE + 1 });
    listed = (await status)?.markets.reduce((sum, { instruments }) => sum + instruments, 0) ?? listed;
    if (asked[0] === filters && asked[1] === offset) show(found);
    return found;
  }

  function show(found = rows) {
    rows = found;
    list.show(rows, { offset, size: PAGE_SIZE, total: Object.keys(filters).length ? null : listed }, chosen);
  }

  function draw(found, page) {
    const open = ({ symbol, market }) => clickable(
      () => (location.hash = address("market", { symbol, market })),
      symbol === chosen.symbol && market === chosen.market && "chosen");
    return [offsetPager(found, page, moveTo), table([
      [t("Symbol"), (row) => [...named(row), row.phase === "Halted" && badge(row.phase)], "wide"],
      [t("Market"), (row) => row.market, "faint"],
      [t("Price"), (row) => grouped(row.last_price ?? row.reference_price), "number"],
    ], found.slice(0, PAGE_SIZE), open)];
  }

  const choose = ({ symbol, market }) => ((chosen = { symbol, market }), show());
  return { element: h("section", { class: "panel instruments" }, form, list), refresh, choose };
}

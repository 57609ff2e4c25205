// Log search, a page at a time. With a ClOrdID or an OrderID, each order has a timeline of its own.

import { read } from "./api.js";
import { address, checkbox, failure, field, h, note, pager, panel, searchForm } from "./dom.js";
import { entryTable } from "./entries.js";
import { t } from "./language.js";

const PAGE_SIZE = 100;
const FILTERS = [
  ["clordid", t("ClOrdID or token")],
  ["order_id", "OrderID"],
  ["exec_id", "ExecID"],
  ["match_id", t("Match id")],
  ["session", t("Session")],
  ["symbol", t("Symbol, such as 7203")],
  ["type", t("Type, such as D,8")],
  ["date", t("Trading day"), "date"],
  ["since", t("Since, such as 10:30")],
  ["until", t("Until")],
];

// An id is a batch and a place in it.
const byAge = (a, b) => a.id.localeCompare(b.id, "en", { numeric: true });

// `pages` has the id of the oldest entry on each newer page.
export function logsPage({ pages, ...query }, signal) {
  const results = h("div", { class: "stack" }, note(t("Searching…")));
  const trail = pages ? pages.split(",") : [];
  const goTo = (ids) => () => (location.hash = address("logs", ids.length ? { ...query, pages: ids.join(",") } : query));

  async function search() {
    try {
      const found = await read("logs", { ...query, before: trail.at(-1), last: PAGE_SIZE + 1 }, signal);
      const entries = found.toSorted(byAge).slice(-PAGE_SIZE);
      const steps = [trail.length && goTo(trail.slice(0, -1)), found.length > PAGE_SIZE && goTo([...trail, entries[0].id])];
      const turner = () => (steps.some(Boolean) ? pager(t("Page {0}", trail.length + 1), ...steps, [t("Newer"), t("Older")]) : "");
      results.replaceChildren(turner(), ...sections(entries), turner());
    } catch (error) {
      results.replaceChildren(failure(error));
    }
  }

  const form = searchForm("logs", search,
    FILTERS.map(([name, label, type]) => field(name, label, query[name], type)),
    checkbox("rejects", t("Rejections only"), query.rejects), checkbox("waiting", t("Waiting only"), query.waiting),
    h("button", { class: "primary push" }, t("Search")));
  search();
  return { element: h("div", { class: "stack" }, form, results) };
}

function sections(entries) {
  if (!entries.length) return [note(t("Nothing matches."))];
  if (!entries[0].timeline) return [panel(t("Newest first"), entryTable(entries.toReversed()))];
  const timelines = Map.groupBy(entries, ({ timeline: { order_id, session, day } }) =>
    (order_id ? t("OrderID {0}, from {1} on {2}", order_id, session, day) : t("Not accepted, from {0} on {1}", session, day)));
  return [...timelines].map(([title, own]) => panel(title, entryTable(own)));
}

// Log search. With a ClOrdID, the result is that order's timeline.

import { get } from "./api.js";
import { clickable, failure, formValues, h, note, panel, table } from "./dom.js";

const FILTERS = { clordid: "ClOrdID or token", session: "Session", symbol: "Symbol", type: "Type, such as D,8", since: "Since, such as 10:30" };
const ARROWS = { in: "→ in", out: "← out", session: "session", operator: "operator" };
const address = (query) => `#logs?${new URLSearchParams(query)}`;

export function logsPage(query) {
  const results = h("div", {}, note("Searching…"));

  async function search() {
    try {
      const entries = await get("logs", query);
      results.replaceChildren(entries.length ? entryTable(query.clordid ? entries : entries.toReversed()) : note("Nothing matches."));
    } catch (error) {
      results.replaceChildren(failure(error));
    }
  }

  function submit(event) {
    event.preventDefault();
    const wanted = address(formValues(event.target));
    if (location.hash === wanted) search();
    else location.hash = wanted;
  }

  const form = h("form", { class: "panel row", onsubmit: submit },
    Object.entries(FILTERS).map(([name, placeholder]) => h("input", { name, placeholder, "aria-label": placeholder, value: query[name] })),
    h("label", {}, h("input", { type: "checkbox", name: "rejects", checked: query.rejects }), " Rejections only"),
    h("button", { class: "primary push" }, "Search"));
  search();
  const title = query.clordid ? "The order's timeline" : "The latest 200, newest first";
  return { element: h("div", { class: "stack" }, form, panel(title, results)) };
}

function entryTable(entries) {
  const timeline = ({ clordids: [clordid] }) =>
    clordid && h("a", { href: address({ clordid }), onclick: (event) => event.stopPropagation() }, "timeline");
  const shown = table([
    ["Venue time", (entry) => entry.time.replace("T", " "), "faint"],
    ["Session", (entry) => entry.session],
    ["", (entry) => ARROWS[entry.direction], "faint"],
    ["Message", (entry) => entry.fields.length > 0 && entry.name],
    ["", (entry) => entry.summary, "wide"],
    ["", timeline],
  ], entries, (entry) => clickable((event) => toggleFields(event.currentTarget, entry), entry.rejection && "rejection"));
  shown.className = "log";
  return shown;
}

function toggleFields(row, entry) {
  if (!row.classList.toggle("chosen")) return row.nextSibling.remove();
  const fields = table([
    ["Tag", (field) => field.tag, "number faint"],
    ["Name", (field) => field.name],
    ["Value", (field) => [field.value, h("span", { class: "faint" }, ` ${field.meaning}`)], "wide"],
  ], entry.fields);
  row.after(h("tr", {}, h("td", { colspan: 6 }, h("pre", { class: "faint" }, entry.raw.replaceAll("\x01", "|")), entry.fields.length > 0 && fields)));
}

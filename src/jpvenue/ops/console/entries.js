// Entries of the log. A click on one shows its fields.

import { badge, clickable, h, link, table } from "./dom.js";
import { gloss, t, word } from "./language.js";

const ARROWS = { in: "→ ", out: "← " };

export function entryTable(entries) {
  const shown = table([
    [t("Venue time"), (entry) => entry.time.slice(0, 23).replace("T", " "), "faint"],
    [t("Session"), (entry) => entry.session ?? entry.protocol],
    ["", ({ direction }) => (ARROWS[direction] ?? "") + word(direction, "direction"), "faint"],
    [t("No."), ({ sequence_number }) => sequence_number != null && `#${sequence_number}`, "number"],
    [t("Delivery"), ({ delivery }) => delivery && badge(delivery, "delivery", delivery === "waiting" ? "warn" : undefined)],
    [t("Message"), (entry) => entry.fields.length > 0 && entry.name],
    ["", summaryOf, "wide"],
    ["", timelineLink],
  ], entries, (entry) => clickable((event) => toggleFields(event.currentTarget, entry), entry.rejection && "rejection"));
  shown.className = "log";
  return shown;
}

export const glossOf = (refusal) => gloss(refusal) && h("span", { class: "gloss" }, gloss(refusal));

function summaryOf({ summary, rejection, instrument_name }) {
  return [rejection && glossOf(summary), summary, instrument_name && h("span", { class: "faint" }, ` (${instrument_name})`)];
}

function timelineLink({ timeline, order_id, clordids: [clordid], time }) {
  const query = order_id ? { order_id } : clordid && { clordid, date: time.slice(0, 10) };
  return !timeline && query && link(t("timeline"), "logs", query);
}

function toggleFields(row, entry) {
  if (!row.classList.toggle("chosen")) return row.nextSibling.remove();
  const fields = table([
    [t("Tag"), (field) => field.tag, "number faint"],
    [t("Name"), (field) => h("span", { class: "nested", "--depth": field.depth ?? 0 }, field.name)],
    [t("Value"), (field) => [field.value, h("span", { class: "faint" }, ` ${field.meaning}`)], "wide"],
  ], entry.fields);
  const raw = h("pre", { class: "faint" }, entry.raw.replaceAll("\x01", "|"));
  row.after(h("tr", {}, h("td", { colspan: row.cells.length, class: "wide" }, raw, entry.fields.length > 0 && fields)));
}

import { read } from "./api.js";
import { button, facts, failure, field, formValues, grouped, h, note, panel, save, searchForm, table } from "./dom.js";
import { t, word } from "./language.js";

const REPORTS = ["settlement", "trades", "clearing", "margin", "market", "pts_export", "fees", "surveillance", "liquidity", "conformance"];
const STATEMENTS = ["settlement", "trades", "clearing", "fees", "liquidity"];
const AMOUNT = /quantity|amount|principal|interest|bought|sold|balance|volume|value|fee|total|price|reference|open|high|low|close|^bid|^ask/;
const CHOICE = /(^|_)(side|capacity|status)$|^margin$/;
const PROSE = /^(evidence|cure|message)$/;

export function reportsPage(query, signal) {
  const name = query.name ?? REPORTS[0];
  const activity = h("div", { class: "stack" }), results = h("div", { class: "stack" });

  // The bar has no value before the venue's first word, or while it makes the rows from what it has read.
  async function fetchReport(verb, use) {
    const bar = h("progress", { "aria-label": t("Reading the journal…") }), text = note(t("Reading the journal…"));
    const line = h("div", {}, text, bar);
    activity.replaceChildren(...activity.querySelectorAll(":scope > div"), line);
    try {
      use(await read(verb, formValues(form), signal, (share) => {
        text.textContent = `${t("Reading the journal…")} ${Math.floor(100 * share)}%`;
        if (share < 1) bar.value = share;
        else bar.removeAttribute("value");
      }));
      line.remove();
    } catch (error) {
      line.replaceWith(failure(error));
    }
  }

  const load = () => fetchReport("report", (report) => results.replaceChildren(...sections(report)));
  const download = () => fetchReport("report-csv", ({ csv, report, date, participant }) =>
    save(`${[report, date, participant].filter(Boolean).join("-")}.csv`, csv, "text/csv"));
  const form = searchForm("reports", load,
    h("select", { name: "name", "aria-label": t("Report"), onchange: () => form.requestSubmit() },
      REPORTS.map((each) => h("option", { value: each, selected: each === name }, word(each, "reports")))),
    field("date", t("Trading day"), query.date, "date"),
    STATEMENTS.includes(name) && field("participant", t("One participant's statement"), query.participant),
    name === "conformance" && field("session", t("Session, for conformance"), query.session),
    h("button", { class: "primary" }, t("Show")),
    button(t("Download CSV"), download));
  if (name !== "conformance" || query.session) load();
  return { element: h("div", { class: "stack" }, form, activity, results) };
}

const shown = (cell) => (typeof cell === "boolean" ? (cell ? t("yes") : t("no")) : cell);

function factText(value) {
  if (!value || typeof value !== "object") return String(shown(value));
  return (Array.isArray(value) ? value : Object.entries(value).map((pair) => pair.join("="))).join(", ") || "–";
}

// A report's newer columns come last. Here the name goes beside the symbol, and the total at the end.
function columnsOf(names) {
  const columns = names.map(column);
  if (names.includes("total")) columns.push(...columns.splice(names.indexOf("total"), 1));
  else if (names.at(-1) === "name") columns.splice(names.indexOf("symbol") + 1, 0, columns.pop());
  return columns;
}

function column(name, at) {
  if (CHOICE.test(name)) return [word(name, "column"), (row) => row[at] && word(row[at], name)];
  if (AMOUNT.test(name)) return [word(name, "column"), (row) => grouped(row[at]), "number"];
  return [word(name, "column"), (row) => shown(row[at]), PROSE.test(name) && "prose"];
}

function sections(report) {
  const summary = h("section", { class: "panel" }, facts(Object.entries(report.facts).map(([name, value]) => [word(name), name === "report" ? word(value, "reports") : factText(value)])));
  return [summary, ...Object.entries(report.tables).map(([name, { columns, rows, count }]) => panel(word(name, "table"),
    count ? table(columnsOf(columns), rows) : note(t("None.")),
    count > rows.length && note(t("The first {0} of {1} rows. The CSV has all of them.", grouped(rows.length), grouped(count)))))];
}

// The list of sessions, and one session's page.

import { actionButton } from "./actions.js";
import { look, read } from "./api.js";
import { badge, cards, dateAndTime, facts, failure, grouped, h, link, live, note, panel } from "./dom.js";
import { entryTable, glossOf } from "./entries.js";
import { t, word } from "./language.js";

const MOST_WAITING = 20;
const LEAST_MS_BETWEEN_READS = 5000; // each one reads the journal

const protocolOf = ({ protocol, fix_version }) => word(protocol) + (fix_version ? ` ${fix_version}` : "");
const refusalAt = (time, text) => text && [glossOf(text), h("span", { class: "faint" }, `${dateAndTime(time)} `), h("span", { class: "error" }, text)];
const withoutCure = (text) => text?.split("; ")[0];

export function sessionsPage({ id }, signal) {
  if (id) return sessionPage(id, signal);
  const list = live((rows) => cards([
    [t("Session"), (row) => link(row.id, "sessions", { id: row.id })],
    [t("State"), (row) => badge(row.state)],
    [t("Protocol"), protocolOf],
    [t("Participant"), (row) => row.participant],
    [t("Market"), (row) => row.market],
    [t("Next in"), (row) => grouped(row.next_in), "number"],
    [t("Next out"), (row) => grouped(row.next_out), "number"],
    [t("Waiting"), (row) => grouped(row.waiting), "number"],
    [t("Last refusal"), (row) => refusalAt(row.last_refusal_time, withoutCure(row.last_refusal)), "wide"],
    ["", controls, "number"],
  ], rows));
  return { element: panel(t("Sessions"), list), refresh: async () => list.show(await look("sessions")) };
}

function sessionPage(session, signal) {
  const head = live(heading), refusal = live((time, text) => h("p", {}, refusalAt(time, text) ?? t("None."))), waiting = h("div");
  let shown, readAt = 0;

  async function showWaiting(count) {
    [shown, readAt] = [count, count ? Date.now() : 0];
    const entries = count ? await read("logs", { session, waiting: true, last: MOST_WAITING }, signal) : [];
    if (count !== shown) return;
    const all = count > MOST_WAITING && h("p", {}, link(t("All {0} in the log", grouped(count)), "logs", { session, waiting: true }));
    waiting.replaceChildren(entries.length ? entryTable(entries.toReversed()) : note(t("None.")), all || "");
  }

  async function refresh() {
    const row = await look("session", { session });
    head.show(row);
    refusal.show(row.last_refusal_time, row.last_refusal);
    if (row.waiting !== shown && (!row.waiting || Date.now() - readAt > LEAST_MS_BETWEEN_READS))
      showWaiting(row.waiting).catch((error) => ((shown = undefined), waiting.replaceChildren(failure(error))));
  }

  const element = h("div", { class: "stack" },
    h("section", { class: "panel" }, head), panel(t("Last refusal"), refusal), panel(t("Messages waiting for the client"), waiting));
  return { element, refresh };
}

function heading(row) {
  const session = row.id;
  const settings = [
    [t("Protocol"), protocolOf(row)],
    [t("Dialect"), row.dialect],
    [t("Participant"), row.participant],
    [t("Market"), row.market],
    [t("Address"), row.address],
    [row.protocol === "ouch" ? t("Next token") : t("Next in"), grouped(row.next_in)],
    [t("Next out"), grouped(row.next_out)],
    [t("Waiting"), grouped(row.waiting)],
    ["HeartBtInt", row.heartbeat_seconds],
  ];
  return [
    h("div", { class: "row" }, h("h3", {}, session), badge(row.state),
      h("span", { class: "push row" },
        link(t("Its log"), "logs", { session }), link(t("Its rejections"), "logs", { session, rejects: true }),
        /^(fix|ouch)$/.test(row.protocol) && link(t("Open orders"), "orders", { session }), controls(row))),
    facts(settings.filter(([, value]) => value != null)),
  ];
}

function controls({ id, state, fix_version }) {
  const verbs = [
    state === "connected" ? "disconnect" : fix_version && "set-sequence",
    state === "disabled" ? "enable" : "disable",
  ];
  return verbs.filter(Boolean).map((verb) => actionButton(verb, { session: id }));
}

// The frame: navigation, the clock and the phases. A page is { element, refresh? }.
// It is made from its address's query, and a signal that is aborted when the user leaves it.

import { actionsPage, openAction } from "./actions.js";
import { look } from "./api.js";
import { certifyPage } from "./certify.js";
import { badge, dateAndTime, h, live } from "./dom.js";
import { language, switchLanguage, t, word } from "./language.js";
import { logsPage } from "./logs.js";
import { marketPage } from "./market.js";
import { noticesPage } from "./notices.js";
import { ordersPage } from "./orders.js";
import { reportsPage } from "./reports.js";
import { sessionsPage } from "./sessions.js";

const PAGES = new Map([
  ["market", [t("Market"), marketPage]],
  ["orders", [t("Orders"), ordersPage]],
  ["sessions", [t("Sessions"), sessionsPage]],
  ["logs", [t("Logs"), logsPage]],
  ["notices", [t("Notices"), noticesPage]],
  ["reports", [t("Reports"), reportsPage]],
  ["certify", [t("Certify"), certifyPage]],
  ["actions", [t("Actions"), actionsPage]],
]);
const REFRESH_MS = 1000;
const find = (selector) => document.querySelector(selector);
const phases = live((markets) => markets.map(([market, phase]) => h("span", {}, `${market} `, badge(phase))));
let page, visit;

function navigate() {
  const [wanted, query] = location.hash.slice(1).split("?");
  const current = PAGES.has(wanted) ? wanted : "market";
  find("nav").replaceChildren(...[...PAGES].map(([name, [title]]) =>
    h("a", { href: `#${name}`, "aria-current": name === current && "page" }, title)));
  visit?.abort();
  visit = new AbortController();
  page = PAGES.get(current)[1](Object.fromEntries(new URLSearchParams(query)), visit.signal);
  find("main").replaceChildren(page.element);
  refresh();
}

async function showStatus(asked) {
  const { time, mode, markets } = await asked;
  find("#clock").textContent = `${dateAndTime(time)} JST · ${word(mode, "clock")}`;
  phases.show(markets.map(({ market, phase }) => [market, phase]));
}

async function refresh() {
  const status = look("status");
  try {
    await Promise.all([showStatus(status), page.refresh?.(status)]);
    find("#offline").hidden = true;
  } catch (error) {
    find("#offline").textContent = error instanceof TypeError ? t("The venue is not answering.") : error.message;
    find("#offline").hidden = false;
  }
}

document.documentElement.lang = language;
find("nav").ariaLabel = t("Pages");
find("#phases").replaceWith(Object.assign(phases, { id: "phases" }));
Object.assign(find("#clock"), { title: t("Move the clock"), onclick: () => openAction("clock") });
Object.assign(find("#language"), { textContent: language === "ja" ? "English" : "日本語", onclick: switchLanguage });
addEventListener("hashchange", navigate);
navigate();
for (;;) {
  await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
  if (!document.hidden) await refresh();
}

// Builds elements. Text always goes in as a text node, so no data can become markup.

import { t, word } from "./language.js";

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name.startsWith("--")) element.style.setProperty(name, value);
    else if (value || value === 0 || (name === "value" && value === "")) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

export function h(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function s(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export const panel = (title, ...children) => h("section", { class: "panel" }, h("h2", {}, title), ...children);
export const note = (text) => h("p", { class: "faint" }, text);
export const failure = (error) => h("p", { class: "error", role: "alert" }, error.message);
export const button = (text, onclick) => h("button", { type: "button", onclick }, text);
export const timeOfDay = (time) => time.slice(11, 23);
export const dateAndTime = (time) => time.slice(0, 19).replace("T", " ");
export const address = (page, query = {}) => `#${page}?${new URLSearchParams(query)}`;
export const link = (text, page, query) => h("a", { href: address(page, query), onclick: (event) => event.stopPropagation() }, text);
export const field = (name, label, value, type) => h("input", { name, type, value, placeholder: label, "aria-label": label });
export const checkbox = (name, label, checked) => h("label", {}, h("input", { type: "checkbox", name, checked }), ` ${label}`);
export const named = ({ symbol, name }) => [symbol, name && h("span", { class: "name faint" }, ` ${name}`)];
export const facts = (pairs) => h("dl", { class: "facts" }, pairs.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))));

// Grouped as text, so that an exact price never passes through a float.
export const grouped = (value) =>
  value == null ? "–" : String(value).replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));

const TONES = { good: /^(Open|connected|passed|delivered)$/, warn: /^Pre|running|incomplete/, bad: /Halted|disabled|failed|undelivered/ };

export function badge(code, context, tone = Object.keys(TONES).find((each) => TONES[each].test(code))) {
  return h("span", { class: `badge ${tone ?? ""}` }, word(code, context));
}

// A column is [heading, (row) => content, class].
export function table(columns, rows, rowAttributes = () => ({})) {
  const cells = (row) => columns.map(([heading, content, style]) => h("td", { class: style, "data-heading": heading }, content(row)));
  return h("table", {},
    h("thead", {}, h("tr", {}, columns.map(([heading, , style]) => h("th", { class: style }, heading)))),
    h("tbody", {}, rows.map((row) => h("tr", rowAttributes(row), cells(row)))));
}

// A table whose rows become cards on a narrow screen.
export const cards = (...given) => Object.assign(table(...given), { className: "cards" });

export function clickable(act, style) {
  const onkeydown = (event) => event.key === "Enter" && event.target === event.currentTarget && act(event);
  return { tabindex: 0, class: style, onclick: act, onkeydown };
}

// A place that is redrawn only when its data changes, so that a click or a selection survives a refresh.
export function live(draw) {
  const element = h("div");
  let drawn;
  element.show = (...data) => {
    if (drawn === (drawn = JSON.stringify(data))) return;
    element.replaceChildren(...[draw(...data)].flat());
  };
  return element;
}

export function save(name, text, type) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  h("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}

export function formValues(form) {
  return Object.fromEntries([...new FormData(form)].filter(([, value]) => value !== ""));
}

// Its values become the page's address. If that is where we are already, `again` is called instead.
export function searchForm(page, again, ...children) {
  function onsubmit(event) {
    event.preventDefault();
    const wanted = address(page, formValues(event.target));
    if (location.hash === wanted) again();
    else location.hash = wanted;
  }
  return h("form", { class: "panel row", onsubmit }, ...children);
}

// A step that is null cannot be taken.
export function pager(text, back, forward, labels = [t("Previous"), t("Next")]) {
  const step = (label, onclick) => h("button", { type: "button", disabled: !onclick, ...(onclick && { onclick }) }, label);
  return h("div", { class: "row pager" }, h("span", { class: "faint" }, text), h("span", { class: "push row" }, step(labels[0], back), step(labels[1], forward)));
}

// For `rows`, one more than a page's worth was asked for: it shows whether another page follows.
export function offsetPager(rows, { offset, size, total }, moveTo) {
  const hasMore = rows.length > size, last = offset + Math.min(rows.length, size);
  const span = [grouped(offset + 1), grouped(last), grouped(hasMore ? total : last)];
  const text = hasMore && !total ? t("{0}–{1}, and more", ...span) : t("{0}–{1} of {2}", ...span);
  return pager(rows.length ? text : t("Nothing matches."), offset && (() => moveTo(Math.max(0, offset - size))), hasMore && (() => moveTo(offset + size)));
}

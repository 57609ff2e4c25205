// Builds elements. Text always goes in as a text node, so no data can become markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name.startsWith("--")) element.style.setProperty(name, value);
    else if (value || value === 0) element.setAttribute(name, value);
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
export const words = (name) => name.replaceAll("_", " ");

// Grouped as text, so that an exact price never passes through a float.
export const grouped = (value) =>
  value == null ? "–" : String(value).replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));

export function badge(text) {
  const tone = /^(Open|connected|passed)$/.test(text) ? "good" : /^Pre|running|incomplete/.test(text) ? "warn" : /Halted|disabled|failed/.test(text) ? "bad" : "";
  return h("span", { class: `badge ${tone}` }, text);
}

// A column is [heading, (row) => content, class].
export function table(columns, rows, rowAttributes = () => ({})) {
  const cells = (row) => columns.map(([, content, style]) => h("td", { class: style }, content(row)));
  return h("table", {},
    h("thead", {}, h("tr", {}, columns.map(([heading, , style]) => h("th", { class: style }, heading)))),
    h("tbody", {}, rows.map((row) => h("tr", rowAttributes(row), cells(row)))));
}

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

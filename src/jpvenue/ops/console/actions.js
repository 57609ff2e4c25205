// The operator's actions. Each form is made from the API's own description, and asks before it acts.

import { actionsOffered, post } from "./api.js";
import { button, failure, formValues, h, note, panel } from "./dom.js";
import { t, word } from "./language.js";

const dialog = document.querySelector("dialog");

export function actionsPage() {
  const element = h("div", { class: "actions" });
  const line = ({ operationId, summary }) =>
    h("p", {}, button(word(operationId, "verb"), () => openAction(operationId)), h("span", { class: "faint" }, t(summary)));
  actionsOffered().then(
    (actions) => [...new Set(actions.map(({ tags }) => tags[0]))].forEach((topic) =>
      element.append(panel(t(topic), actions.filter(({ tags }) => tags[0] === topic).map(line)))),
    (error) => element.append(failure(error)));
  return { element };
}

// `about` has words that say what those values stand for, such as an order's side and price.
export const actionButton = (verb, values, about) => button(`${word(verb, "verb")}…`, () => openAction(verb, values, about));

export async function openAction(verb, values = {}, about = []) {
  const action = (await actionsOffered()).find(({ operationId }) => operationId === verb);
  const isAbout = (given) => Object.entries(values).every(([name, value]) => String(value) === given[name]);
  ask({ ...action, subject: (given) => isAbout(given) && about.filter(Boolean).join(" ") }, values);
  dialog.showModal();
}

function show(action, onsubmit, children, back, forward) {
  const submit = (event) => (event.preventDefault(), onsubmit(event.target));
  dialog.replaceChildren(h("form", { class: "stack", onsubmit: submit },
    h("h3", {}, word(action.operationId, "verb")), note(t(action.summary)), children,
    h("div", { class: "row" }, h("span", { class: "push" }), back, h("button", { class: "primary" }, forward))));
}

function ask(action, values, error) {
  const { properties, required } = action.requestBody.content["application/json"].schema;
  const fields = Object.entries(properties).map(([name, schema]) =>
    h("label", {}, word(name, action.operationId), input(name, schema, values[name], required.includes(name)), h("small", {}, t(schema.description))));
  show(action, (form) => confirm(action, formValues(form)), [error && failure(error), ...fields], button(t("Close"), () => dialog.close()), t("Review"));
}

function input(name, schema, value, required) {
  if (schema.type === "boolean" && !schema.default) return h("input", { name, type: "checkbox", value: "true", checked: value });
  if (schema.contentMediaType) return h("textarea", { name, required, rows: 8 }, value);
  const choices = schema.type === "boolean" ? ["true", "false"] : schema.enum;
  if (!choices) return h("input", { name, value, required, autocomplete: "off" });
  return h("select", { name, required }, ["", ...choices].map((choice) => h("option", { value: choice, selected: choice === value }, choice && word(choice, name))));
}

function confirm(action, values) {
  async function carryOut(form) {
    form.inert = true;
    try {
      const result = h("pre", {}, JSON.stringify(await post(action.operationId, values), null, 2));
      show(action, () => dialog.close(), [h("p", { role: "status" }, t("Done.")), result], null, t("Close"));
    } catch (error) {
      ask(action, values, error);
    }
  }
  const lines = Object.entries(values).map(([name, value]) => `${word(name, action.operationId)}: ${name === "password" ? "***" : value}`);
  show(action, carryOut, [h("p", {}, t("This acts on the live venue.")), h("p", {}, action.subject(values)), h("pre", {}, lines.join("\n"))], button(t("Back"), () => ask(action, values)), t("Confirm"));
}

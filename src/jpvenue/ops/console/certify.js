// Guides a person through a plan: what to send, what to read off their system, and how each check went.

import { look, post } from "./api.js";
import { badge, button, failure, formValues, h, live, note, panel, save, table } from "./dom.js";
import { t } from "./language.js";

const WAITS_FOR = { request: t("Waiting for your request."), notice: t("Waiting for your system.") };

export function certifyPage() {
  const trouble = h("div");
  const refresh = async () => {
    const [{ checks = [], prompt, running, ...ending }, sessions] = await Promise.all([look("certification"), look("sessions")]);
    const ids = sessions.filter(({ id, protocol }) => /fix|drop_copy/.test(protocol) && !id.startsWith("CERTIFY.")).map(({ id }) => id);
    const done = checks.filter(({ status }) => !/waiting|running/.test(status)).length;
    if (running) top.show({ session: ending.session, prompt, title: checks.find(({ status }) => status === "running")?.title, done, total: checks.length });
    else top.show(null, ending, ids);
    list.show(checks);
  };
  const act = (verb, body = {}) => post(`${verb}-certification`, body).then(
    () => (trouble.replaceChildren(), refresh()),
    (error) => trouble.replaceChildren(failure(error)));
  const top = live((step, ending, ids) => (step ? guidance(step, act) : [result(ending), starter(ids, ending.session, act)].filter(Boolean)));
  top.className = "stack top";
  const list = live((checks) => (checks.length ? panel(t("Checks"), checkTable(checks)) : []));
  return { element: h("div", { class: "stack certify" }, top, trouble, list), refresh };
}

const submitted = (act) => (event) => (event.preventDefault(), act(formValues(event.target)));

function starter(ids, latest, act) {
  return panel(t("Certify an order system"),
    note(t("You work your own order system. The venue says what to send, plays the other side, and asks what your system shows. Starting resets the venue: every order is cancelled, and the clock moves to the next business day.")),
    h("form", { class: "row", onsubmit: submitted((values) => act("start", values)) },
      h("select", { name: "session", "aria-label": t("Session") }, ids.map((id) => h("option", { selected: id === latest }, id))),
      h("input", { name: "symbol", placeholder: t("Symbol (optional)"), "aria-label": t("Symbol") }),
      h("button", { class: "primary" }, t("Reset the venue and start"))));
}

function guidance({ session, prompt, title, done, total }, act) {
  const answer = (values) => act("answer", { prompt: prompt.number, ...values });
  const isQuestion = prompt?.kind === "state";
  const quantity = (name, label) => h("label", {}, `${label} `, h("input", { name, required: true, size: 9, inputmode: "numeric", autocomplete: "off" }));
  const form = h("form", { class: "row", onsubmit: submitted(answer) },
    isQuestion ? [quantity("filled", t("Filled")), quantity("open", t("Open")), h("button", { class: "primary" }, t("Answer"))] : h("span", { class: "faint" }, WAITS_FOR[prompt?.kind] ?? t("Nothing for you to do yet.")),
    h("span", { class: "push" }),
    prompt && prompt.kind !== "notice" && button(t("Skip this check"), () => answer({ skip: true })),
    button(t("Stop"), () => act("stop")));
  queueMicrotask(() => form.querySelector("input")?.focus());
  return h("section", { class: "panel prompt" },
    h("h2", {}, `${session} · ${title ?? t("Getting ready")}`),
    h("p", { class: "instruction", role: "status" }, prompt?.text ?? t("The venue is at work…")),
    form,
    h("progress", { value: done, max: total || 1, "aria-label": t("Checks done") }));
}

function result({ session, verdict, tally, stopped, error }) {
  if (error) return failure({ message: error });
  const download = async () => save(`${session}-certification.html`, (await look("certification", { report: true })).report, "text/html");
  return verdict && panel(t("The result for {0}", session),
    h("div", { class: "row" }, badge(verdict), h("span", {}, tally), h("span", { class: "faint" }, stopped), h("span", { class: "push" }), button(t("Download the report"), download)),
    note(t("This is no exchange's certificate.")));
}

function checkTable(checks) {
  return table([
    [t("Result"), ({ status }) => badge(status)],
    [t("Check"), ({ title, evidence, cure }) => [title, h("div", { class: "faint prose" }, evidence), cure && h("div", { class: "error" }, cure)], "wide"],
    [t("Id"), ({ id }) => id, "faint"],
  ], checks, ({ status }) => ({ class: status === "running" && "chosen" }));
}

import { openAction } from "./actions.js";
import { get } from "./api.js";
import { badge, button, grouped, h, live, panel, table, words } from "./dom.js";

export function sessionsPage() {
  const list = live((rows) => table([
    ["Session", (row) => h("a", { href: `#logs?${new URLSearchParams({ session: row.id })}` }, row.id)],
    ["State", (row) => badge(row.state)],
    ["Protocol", (row) => words(row.protocol) + (row.fix_version ? ` ${row.fix_version}` : "")],
    ["Participant", (row) => row.participant],
    ["Market", (row) => row.market],
    ["Address", (row) => row.address, "faint"],
    ["Next in", (row) => grouped(row.next_in), "number"],
    ["Next out", (row) => grouped(row.next_out), "number"],
    ["", controls, "number"],
  ], rows));
  return { element: panel("Sessions", list), refresh: async () => list.show(await get("sessions")) };
}

function controls({ id, state, fix_version }) {
  const verbs = [
    state === "connected" ? "disconnect" : fix_version && "set-sequence",
    state === "disabled" ? "enable" : "disable",
  ];
  return verbs.filter(Boolean).map((verb) => button(`${verb}…`, () => openAction(verb, { session: id })));
}

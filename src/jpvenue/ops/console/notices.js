import { look } from "./api.js";
import { cards, live, named, note, panel } from "./dom.js";
import { t, word } from "./language.js";

const LEAST_MS_BETWEEN_LOOKS = 10_000; // each one asks every instrument

export function noticesPage() {
  const list = live((rows) => rows.length ? cards([
    [t("Effective"), (row) => row.effective],
    [t("Market"), (row) => row.market, "faint"],
    [t("Symbol"), named],
    [t("Kind"), (row) => word(row.kind, "notice"), "faint"],
    [t("Notice"), (row) => row.text, "wide"],
  ], rows) : note(t("Nothing is announced.")));
  let lookedAt = 0, day;

  async function refresh(status) {
    const { trading_day } = await status;
    if (trading_day === day && Date.now() - lookedAt < LEAST_MS_BETWEEN_LOOKS) return;
    list.show(await look("notices"));
    [day, lookedAt] = [trading_day, Date.now()];
  }

  return { element: panel(t("Advance notices"), list), refresh };
}

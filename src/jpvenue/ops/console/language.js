// English or Japanese. Only the console's own words pass through here, never a user's text.

import { ACTIONS } from "./ja-actions.js";
import { PHRASES } from "./ja-phrases.js";
import { REASONS } from "./ja-reasons.js";
import { WORDS } from "./ja-words.js";

const preferred = [localStorage.getItem("language"), ...navigator.languages].map((tag) => tag?.slice(0, 2));
export const language = preferred.find((tag) => tag === "ja" || tag === "en") ?? "en";
const japanese = new Map(language === "ja" ? Object.entries({ ...ACTIONS, ...PHRASES }) : []);
const terms = new Map(Object.entries(language === "ja" ? WORDS : { reference: "base price", reference_price: "base price" }));

export function switchLanguage() {
  localStorage.setItem("language", language === "ja" ? "en" : "ja");
  location.reload();
}

// A phrase, with values for its {0}, {1} and so on.
export const t = (phrase, ...values) => (japanese.get(phrase) ?? phrase).replace(/{(\d)}/g, (_, at) => values[at]);

// A key or a value of the API's. One that means two things has an entry for each context.
export const word = (code, context) => terms.get(`${context}:${code}`) ?? terms.get(code) ?? code.replaceAll("_", " ");

// A refusal's reason in Japanese, if that is the language and the reason is a usual one.
export const gloss = (text) => language === "ja" && Object.entries(REASONS).find(([key]) => text.includes(key))?.[1];

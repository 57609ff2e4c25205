// The venue's HTTP API. The token leaves the address bar at once, and travels only in a header.

import { t } from "./language.js";

const fromLink = new URLSearchParams(location.search).get("token");
if (fromLink) {
  localStorage.setItem("token", fromLink);
  history.replaceState(null, "", "/" + location.hash);
}

async function send(path, { headers, ...options } = {}) {
  const authorized = { ...headers, Authorization: `Bearer ${localStorage.getItem("token")}` };
  const response = await fetch(path, { ...options, headers: authorized });
  if (response.status === 401) throw new Error(t("Open the link that `jpvenue serve` printed."));
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

const request = async (path, options) => (await send(path, options)).json();

// Without the parameters that are empty.
export const queryOf = (parameters) => new URLSearchParams(Object.entries(parameters).filter(([, value]) => value));

export function post(verb, body) {
  return request(`/api/${verb}`, { method: "POST", body: JSON.stringify(body) });
}

// A look at the running venue. Those that are asked for together share one request.
let asks = [];
export function look(verb, parameters = {}) {
  if (!asks.length) queueMicrotask(sendLooks);
  return new Promise((resolve, reject) => asks.push({ ask: `${verb}?${queryOf(parameters)}`, resolve, reject }));
}

function sendLooks() {
  const sent = asks;
  asks = [];
  request(`/looks?${new URLSearchParams(sent.map(({ ask }) => ["ask", ask]))}`).then(
    (results) => results.forEach(({ answer, error }, at) => (error ? sent[at].reject(new Error(error)) : sent[at].resolve(answer))),
    (error) => sent.forEach(({ reject }) => reject(error)));
}

// A verb that reads the journal, and may take long. Aborting the signal ends the venue's work on it.
export async function read(verb, parameters, signal, onProgress = () => {}) {
  const response = await send(`/api/${verb}?${queryOf(parameters)}`, { signal, headers: { Accept: "application/x-ndjson" } });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk; !(chunk = await reader.read()).done; ) {
    const lines = chunk.value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop();
    for (const { done, total, answer, error } of lines.map((line) => JSON.parse(line))) {
      if (error !== undefined) throw new Error(error);
      if (answer !== undefined) return answer;
      onProgress(done / total);
    }
  }
  throw new Error(t("The venue is not answering."));
}

export async function actionsOffered() {
  const { paths } = await request("/openapi.json");
  return Object.values(paths).flatMap(({ post }) => (post ? [post] : []));
}

// The venue's HTTP API. The token leaves the address bar at once, and travels only in a header.

const fromLink = new URLSearchParams(location.search).get("token");
if (fromLink) {
  localStorage.setItem("token", fromLink);
  history.replaceState(null, "", "/" + location.hash);
}

async function request(path, options = {}) {
  const headers = { Authorization: `Bearer ${localStorage.getItem("token")}` };
  const response = await fetch(path, { ...options, headers });
  const answer = await response.json();
  if (response.status === 401) throw new Error("Open the link that `jpvenue serve` printed.");
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

export function get(verb, parameters = {}) {
  const given = Object.entries(parameters).filter(([, value]) => value);
  return request(`/api/${verb}?${new URLSearchParams(given)}`);
}

export function post(verb, body) {
  return request(`/api/${verb}`, { method: "POST", body: JSON.stringify(body) });
}

export async function actionsOffered() {
  const { paths } = await request("/openapi.json");
  return Object.values(paths).flatMap(({ post }) => (post ? [post] : []));
}

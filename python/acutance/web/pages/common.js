const element = (id) => document.getElementById(id);
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const isOn = (id) => element(id).getAttribute("aria-pressed") === "true";

function address(path, parameters = {}) {
  const token = new URLSearchParams(location.search).get("token");
  const query = new URLSearchParams(token ? { ...parameters, token } : parameters).toString();
  return query ? `${path}?${query}` : path;
}

async function ask(url, options) {
  let response;
  try {
    response = await fetch(url, { ...options, signal: AbortSignal.timeout(15000) });
  } catch {
    throw new Error("The server does not answer.");
  }
  if (!response.ok) throw new Error(await response.text());
  return response;
}

function show(id, text) {
  if (element(id).textContent !== (text ?? "")) element(id).textContent = text ?? "";
  element(id).hidden = !text;
}

function post(path, body) {
  const headers = { "Content-Type": "application/json" };
  return ask(address(path), { method: "POST", headers, body: JSON.stringify(body) });
}

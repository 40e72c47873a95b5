const element = (id) => document.getElementById(id);
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const isOn = (id) => element(id).getAttribute("aria-pressed") === "true";

function address(path, parameters = {}) {
  const token = new URLSearchParams(location.search).get("token");
  const query = new URLSearchParams(token ? { ...parameters, token } : parameters).toString();
  return query ? `${path}?${query}` : path;
}

const FOR_EVER = { signal: null }; // for an answer that may take long to work out

async function ask(url, options) {
  let response;
  try {
    response = await fetch(url, { signal: AbortSignal.timeout(15000), ...options });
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

function post(path, body, options) {
  const headers = { "Content-Type": "application/json" };
  return ask(address(path), { method: "POST", headers, body: JSON.stringify(body), ...options });
}

function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A group of buttons, of which one is pressed.
function choose(group, value) {
  for (const button of element(group).children) {
    button.setAttribute("aria-pressed", button.value === value);
  }
}

function onChoice(group, act) {
  for (const button of element(group).children) button.onclick = () => act(button.value);
}

// Makes a function that runs `task` once at a time, and once more if it was called meanwhile. So a
// dragged slider's requests neither queue up nor overtake each other.
function oneAtATime(task) {
  let isRunning = false;
  const run = async () => {
    run.isWaiting = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (run.isWaiting) {
        run.isWaiting = false;
        await task();
      }
    } finally {
      isRunning = false;
    }
  };
  return run;
}

function download(url, name = "") {
  make("a", { href: url, download: name }).click();
}

// The server

const problems = { status: null, frame: null, source: null }; // the first one is shown

function report(topic, problem) {
  problems[topic] = problem;
  show("problem", Object.values(problems).find(Boolean));
}

// Repeats a request for as long as the page is in sight, through any outage.
async function keepUp(topic, request, interval) {
  for (;;) {
    try {
      if (!document.hidden) await request();
      report(topic, null);
      if (document.hidden || interval) await pause(interval || 250);
    } catch (error) {
      report(topic, error.message);
      await pause(1000);
    }
  }
}

// The picture

const [pauseButton, snapshotButton] = element("more-buttons").content.children;
element("toolbar").prepend(pauseButton);
element("toolbar").append(snapshotButton);

const viewer = new Viewer();
let frameIndex = ""; // of the one on show
let paused = null; // its index, the settings that it is shown with, and that result as a PNG
let filterInUse = null;
let sizeInUse = null;

// Returns the picture after sharpening, as it was sent.
async function showPictures(response) {
  const both = await response.blob();
  const boundary = Number(response.headers.get("Original-At"));
  const [after, before] = await Promise.all([
    createImageBitmap(both.slice(0, boundary)),
    boundary < both.size ? createImageBitmap(both.slice(boundary)) : null,
  ]);
  viewer.show({ after, before });
  element("picture").dataset.index = frameIndex = response.headers.get("Frame-Index");
  return both.slice(0, boundary, "image/png");
}

async function fetchFrame() {
  if (isOn("pause")) return fetchPausedFrame();
  paused = null;
  const parameters = { after: frameIndex, ...(isOn("compare") && { original: 1 }) };
  const response = await ask(address("page/frame", parameters));
  if (response.status !== 204 && !isOn("pause")) await showPictures(response);
}

// The server keeps the frame, and sharpens it again when the settings change.
async function fetchPausedFrame() {
  const settings = `${filterInUse} ${sizeInUse}`;
  if (paused?.settings === settings) return pause(50);
  const png = await showPictures(await ask(address("page/paused", { index: paused?.index ?? "" })));
  paused = { index: frameIndex, settings, png };
}

element("pause").onclick = () => element("pause").setAttribute("aria-pressed", !isOn("pause"));
onKeys(element("picture"), { " ": () => element("pause").click() });
element("snapshot").onclick = () => {
  if (!paused) return download(address("snapshot.png"));
  const url = URL.createObjectURL(paused.png);
  download(url, `acutance-frame-${paused.index}.png`);
  setTimeout(() => URL.revokeObjectURL(url), 60000);
};

// The settings

const setAside = {}; // each kind comes back with the settings that it was left with
const unsent = new Map(); // the latest change for each route
let changesUnderway = 0;
let changesSent = 0;
let isTyping = false;

const sendChange = oneAtATime(async () => {
  for (const [route, request] of unsent) {
    unsent.delete(route);
    changesSent += 1;
    changesUnderway += 1;
    try {
      const status = await (await post(route, request)).json();
      isTyping = false;
      show("refusal", null);
      showSizes(status.page);
      showFilter(status, { knobs: unsent.size === 0 });
    } catch (error) {
      show("refusal", error.message);
    }
    changesUnderway -= 1;
  }
});

function change(request, route = "filter") {
  unsent.set(route, request);
  sendChange();
}

let sizesShown = "";

function showSizes({ size, sizes, may_resize }) {
  sizeInUse = size;
  if (sizes.join() !== sizesShown) {
    sizesShown = sizes.join();
    const buttons = sizes.map((value) => make("button", { type: "button", value }, value));
    element("sizes").replaceChildren(...buttons);
    onChoice("sizes", (chosen) => change({ size: chosen }, "page/size"));
  }
  choose("sizes", size);
  const fixed = "It cannot change while the picture is recorded or sent on. Start with --fit.";
  show("about-size", may_resize ? "Enlarges a small picture with crisp edges." : fixed);
}

const idOf = ({ step, name }) => `setting-${step}-${name}`;

function makeSetting(setting) {
  const { step, name, title, about, last, choices } = setting;
  const id = idOf(setting);
  const input = choices.length
    ? make("select", { id, name }, ...choices.map((text, value) => make("option", { value }, text)))
    : make("input", { id, name, type: "range", min: 0, max: last });
  input.oninput = () => change({ step, name, stop: Number(input.value) });
  input.setAttribute("aria-describedby", `${id}-about`);
  const value = make("output", { hidden: choices.length > 0, ariaHidden: true });
  const label = make("label", { htmlFor: id }, title);
  return make("div", {}, value, label, input, make("small", { id: `${id}-about` }, about));
}

let kindsShown = "";

function showFilter({ filter, page: { sliders } }, { knobs }) {
  filterInUse = filter;
  const kinds = filter.split(" ").map((step) => step.split(":")[0]).join(" ");
  setAside[kinds] = filter;
  if (kinds !== kindsShown) {
    kindsShown = kinds;
    choose("kinds", kinds);
    show("about", element("kinds").querySelector('[aria-pressed="true"]')?.dataset.about);
    element("strengths").replaceChildren(...sliders.filter((s) => s.is_strength).map(makeSetting));
    element("settings").replaceChildren(...sliders.filter((s) => !s.is_strength).map(makeSetting));
  }
  for (const setting of sliders) {
    const input = element(idOf(setting));
    input.parentElement.querySelector("output").value = setting.text;
    if (!setting.choices.length) input.setAttribute("aria-valuetext", setting.text);
    if (knobs && Number(input.value) !== setting.stop) input.value = setting.stop;
  }
  if (!isTyping && element("text").value !== filter) element("text").value = filter;
}

async function fetchStatus() {
  const [sentBefore, wasChanging] = [changesSent, changesUnderway > 0];
  const status = await (await ask(address("status"))).json();
  const { width, height, format } = status.mode;
  element("fps").textContent = status.problem ? "–" : status.fps.toFixed(1);
  element("latency").textContent = `${(1000 * status.latency).toFixed(1)} ms`;
  element("dropped").textContent = status.dropped;
  element("mode").textContent = `${width}×${height} ${format}, ${status.delivered} frames so far`;
  const { blur, noise } = status.measured ?? {};
  const figures = status.measured && `${blur.toFixed(2)} px and a noise of ${noise.toFixed(1)}`;
  show("measured", figures && `It finds a blur of ${figures}, and runs at ${status.effort} effort.`);
  report("source", status.problem && `${status.problem}; reconnecting.`);
  if (wasChanging || changesSent !== sentBefore) return;
  showSizes(status.page);
  showFilter(status, { knobs: true });
}

onChoice("kinds", (kind) => change({ filter: setAside[kind] ?? kind }));
element("text").oninput = () => (isTyping = true);
element("form").onsubmit = (event) => {
  event.preventDefault();
  change({ filter: element("text").value });
};
element("mjpeg").href = address("stream.mjpg");

keepUp("status", fetchStatus, 500);
keepUp("frame", fetchFrame, 0);

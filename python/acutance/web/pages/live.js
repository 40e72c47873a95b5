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

const canvas = element("picture");
const centre = { x: 0.5, y: 0.5 }; // of a zoomed view, as shares of the frame
let shown = null; // the newest frame: its index, and bitmaps of it after and before
let visible = { left: 0, width: 1 }; // the picture's columns on the canvas

async function fetchFrame() {
  const parameters = { after: shown?.index ?? "", ...(isOn("compare") && { original: 1 }) };
  const response = await ask(address("page/frame", parameters));
  if (response.status === 204) return;
  const both = await response.blob();
  const boundary = Number(response.headers.get("Original-At"));
  const [after, before] = await Promise.all([
    createImageBitmap(both.slice(0, boundary)),
    boundary < both.size ? createImageBitmap(both.slice(boundary)) : null,
  ]);
  shown?.after.close();
  shown?.before?.close();
  shown = { index: response.headers.get("Frame-Index"), after, before };
  canvas.dataset.index = shown.index;
  draw();
}

// Where one axis of the frame starts on the canvas. What is too long is centred on `share`.
function place(length, room, share) {
  if (length <= room) return { start: Math.round((room - length) / 2), share };
  const start = clamp(Math.round(room / 2 - share * length), room - length, 0);
  return { start, share: (room / 2 - start) / length };
}

function draw() {
  if (!shown) return;
  // In the screen's own pixels, so that 1:1 is true on a phone too.
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const { after, before } = shown;
  const fit = Math.min(canvas.width / after.width, canvas.height / after.height);
  const scale = isOn("zoom") ? 1 : fit;
  const [width, height] = [Math.round(after.width * scale), Math.round(after.height * scale)];
  const x = place(width, canvas.width, centre.x);
  const y = place(height, canvas.height, centre.y);
  [centre.x, centre.y] = [x.share, y.share];
  visible = { left: Math.max(x.start, 0), width: Math.min(width, canvas.width) };

  const pen = canvas.getContext("2d");
  pen.imageSmoothingQuality = "high";
  pen.drawImage(after, x.start, y.start, width, height);
  if (!before || !isOn("compare")) return;
  const line = Math.round(splitLine());
  pen.save();
  pen.rect(0, 0, line, canvas.height);
  pen.clip();
  pen.drawImage(before, x.start, y.start, width, height);
  pen.restore();
  drawDivider(pen, line, Math.max(y.start, 0), Math.min(height, canvas.height));
}

function drawDivider(pen, line, top, height) {
  const unit = devicePixelRatio;
  pen.fillStyle = "white";
  pen.fillRect(line, top, Math.round(unit), height);
  pen.font = `${14 * unit}px system-ui, sans-serif`;
  [pen.shadowColor, pen.shadowBlur] = ["black", 4 * unit];
  for (const [text, align, side] of [["before", "right", -1], ["after", "left", 1]]) {
    pen.textAlign = align;
    pen.fillText(text, line + side * 8 * unit, top + 20 * unit);
  }
}

const splitLine = () => visible.left + element("split").value * visible.width;

// Dragging moves the dividing line. In a zoomed view, away from the line, it pans.
canvas.onpointerdown = (press) => {
  if (!shown) return;
  const distance = Math.abs(press.offsetX - splitLine() / devicePixelRatio);
  const pans = isOn("zoom") && !(isOn("compare") && distance < 24);
  let last = press;
  canvas.setPointerCapture(press.pointerId);
  canvas.onpointermove = (move) => {
    if (pans) {
      centre.x -= ((move.clientX - last.clientX) * devicePixelRatio) / shown.after.width;
      centre.y -= ((move.clientY - last.clientY) * devicePixelRatio) / shown.after.height;
    } else {
      element("split").value = (move.offsetX * devicePixelRatio - visible.left) / visible.width;
    }
    last = move;
    draw();
  };
  canvas.onpointermove(press);
};
canvas.onlostpointercapture = () => (canvas.onpointermove = null);

// The filter

let waitingChange = null;
let changing = false;
let changesSent = 0;
let typing = false;

// One request at a time, so that a dragged slider's values cannot overtake each other.
async function change(request) {
  waitingChange = request;
  if (changing) return;
  changing = true;
  while (waitingChange) {
    const change = waitingChange;
    waitingChange = null;
    changesSent += 1;
    try {
      const status = await (await post("filter", change)).json();
      typing = false;
      show("refusal", null);
      showFilter(status, { knobs: !waitingChange });
    } catch (error) {
      show("refusal", error.message);
    }
  }
  changing = false;
}

function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function makeSlider({ step, name, label, last }) {
  const input = make("input", { type: "range", name, min: 0, max: last });
  input.oninput = () => change({ step, name, stop: Number(input.value) });
  input.setAttribute("aria-label", label);
  return make("label", {}, make("span", {}, label), make("output", { htmlFor: name }), input);
}

let slidersShown = "";

function showFilter({ filter, page: { kinds, sliders } }, { knobs }) {
  if (!element("kinds").children.length) {
    const button = (kind) => make("button", { onclick: () => change({ filter: kind }) }, kind);
    element("kinds").append(...kinds.map(button));
  }
  const inUse = filter.split(" ").map((step) => step.split(":")[0]);
  for (const button of element("kinds").children) {
    button.setAttribute("aria-pressed", inUse.includes(button.textContent));
  }
  if (slidersShown !== inUse.join()) {
    slidersShown = inUse.join();
    element("sliders").replaceChildren(...sliders.map(makeSlider));
  }
  sliders.forEach(({ text, stop }, index) => {
    const [, output, input] = element("sliders").children[index].children;
    output.value = text;
    input.setAttribute("aria-valuetext", text);
    if (knobs) input.value = stop;
  });
  if (!typing && element("text").value !== filter) element("text").value = filter;
}

async function fetchStatus() {
  const sentBefore = changesSent;
  const wasChanging = changing;
  const status = await (await ask(address("status"))).json();
  const { width, height, format } = status.mode;
  element("fps").textContent = status.problem ? "–" : status.fps.toFixed(1);
  element("latency").textContent = `${(1000 * status.latency).toFixed(1)} ms`;
  element("dropped").textContent = status.dropped;
  element("mode").textContent = `${width}×${height} ${format}, ${status.delivered} frames`;
  const { blur, noise } = status.measured ?? {};
  const figures = status.measured && `blur ${blur.toFixed(2)} px, noise ${noise.toFixed(1)}`;
  show("measured", figures && `Auto measures ${figures}, at ${status.effort} effort`);
  report("source", status.problem && `${status.problem}; reconnecting.`);
  if (!wasChanging && changesSent === sentBefore) showFilter(status, { knobs: true });
}

// The controls

for (const id of ["compare", "zoom"]) {
  element(id).onclick = () => {
    element(id).setAttribute("aria-pressed", !isOn(id));
    element("split-row").hidden = !isOn("compare");
    canvas.classList.toggle("zoomed", isOn("zoom"));
    draw();
  };
}
element("split").oninput = draw;
element("text").oninput = () => (typing = true);
element("form").onsubmit = (event) => {
  event.preventDefault();
  change({ filter: element("text").value });
};
element("snapshot").href = address("snapshot.png");
element("mjpeg").href = address("stream.mjpg");
new ResizeObserver(draw).observe(element("view"));

keepUp("status", fetchStatus, 500);
keepUp("frame", fetchFrame, 0);

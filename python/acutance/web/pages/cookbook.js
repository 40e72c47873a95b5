// Hite's cookbook: the blur from an edge or from the spectrum, and the filter tried on a crop.
// It edits the guide's `recipe`.

const SIZES = { disc: ["radius", "fringe"], motion: ["length", "angle"], gaussian: ["sigma"] };
const KINDS = { disc: "defocus", motion: "motion", gaussian: "gaussian" };
const OWN_SETTINGS = {
  tv: ["iterations"],
  wiener: [],
  lucy: ["iterations"],
  capped: ["cutoff", "width", "gamma", "cap"],
};
const CONTOURS_IN_VIEW = { motion: 6, disc: 2.8, gaussian: 1 };

const model = { name: "disc", radius: 5, fringe: 0, length: 12, angle: 0, sigma: 2 };
let middle = null; // of the crop
let tool = "edge";
let needsSpectrum = true;
let needsZoom = true;
let isKindKnown = false; // or else `model` is only a place to start
let isShake = false; // which no model describes

// Previews

const refresh = oneAtATime(async () => {
  element("trial").classList.add("busy");
  const spectrum = needsSpectrum;
  try {
    const answer = await (await post("page/preview", { recipe, middle, spectrum }, FOR_EVER)).json();
    if (spectrum && !refresh.isWaiting) needsSpectrum = false;
    showPreview(answer);
    show("trial-problem", null);
  } catch (error) {
    show("trial-problem", error.message);
  }
  element("trial").classList.toggle("busy", refresh.isWaiting);
});

function showPreview(answer) {
  for (const id of ["before", "after", "kernel"]) element(id).src = answer[id];
  element("restored-image").setAttribute("href", answer.restored_spectrum);
  if (answer.spectrum) element("spectrum-image").setAttribute("href", answer.spectrum);
  const advice = answer.fits ? "" : " Box one object or an edge, or fit the contours yourself.";
  show("trial-finding", answer.finding + advice);
  element("trial").dataset.command = answer.command;
  if (refresh.isWaiting) return; // the controls have moved on
  placeBox("crop-box", answer.crop);
  if (answer.model) Object.assign(model, { fringe: 0 }, answer.model);
  isShake = answer.shake || recipe.kind === "shake";
  isKindKnown ||= answer.fits && Boolean(answer.model);
  if (needsZoom && answer.model) zoomToFit();
  needsZoom = false;
  showModel();
  showSettings(answer.settings);
}

// Calls `begin` with a point in the drawing's own units. It returns what to do as that moves.
function onDrag(svg, begin) {
  const pointOf = (event) =>
    new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  svg.onpointerdown = (down) => {
    down.preventDefault();
    svg.setPointerCapture(down.pointerId);
    const move = begin(pointOf(down));
    svg.onpointermove = (event) => move(pointOf(event), false);
    svg.onpointerup = svg.onpointercancel = (event) => {
      svg.onpointermove = svg.onpointerup = svg.onpointercancel = null;
      if (event.type === "pointerup") move(pointOf(event), true);
    };
  };
}

// 1. The picture

function placeBox(id, box) {
  ["x", "y", "width", "height"].forEach((name, i) => element(id).setAttribute(name, box?.[i] ?? 0));
}

function boxBetween(...corners) {
  const [xs, ys] = ["x", "y"].map((axis, i) =>
    corners.map((corner) => Math.round(clamp(corner[axis], 0, start.size[i]))),
  );
  return [Math.min(...xs), Math.min(...ys), Math.abs(xs[1] - xs[0]), Math.abs(ys[1] - ys[0])];
}

function setBlur(blur) {
  Object.assign(recipe, { psf: null, edge: null, kind: null, angle: null }, blur);
  placeBox("edge-box", recipe.edge);
  refresh();
}

function measureEdge(edge) {
  const kind = isKindKnown ? KINDS[model.name] : null;
  setBlur({ edge, kind, angle: kind === "motion" ? model.angle : null });
}

function setRegion(region) {
  recipe.region = region;
  placeBox("region-box", region);
  needsSpectrum = needsZoom = true;
  refresh();
}

onDrag(element("overview-drawing"), (from) => (to, isLast) => {
  const box = boxBetween(from, to);
  if (tool === "crop" || (isLast && Math.min(box[2], box[3]) < 4)) {
    middle = [Math.round(to.x), Math.round(to.y)];
    for (const name of ["edge", "region"]) placeBox(`${name}-box`, recipe[name]);
    refresh();
  } else if (!isLast) placeBox(`${tool}-box`, box);
  else if (tool === "edge") measureEdge(box);
  else setRegion(box);
});
onChoice("tools", (value) => choose("tools", (tool = value)));
element("edge-form").onsubmit = (event) => {
  event.preventDefault();
  measureEdge(element("edge").value.split(",").map(Number));
};
element("automatic").onclick = async () => {
  if (!(await mayDropHandwork())) return;
  needsZoom = true;
  setBlur({});
};

// 2. The spectrum

const rounded = (value, places) => Number(value.toFixed(places));
const extent = () => model[SIZES[model.name][0]] + (model.name === "disc" ? model.fringe / 2 : 0);

function showModel() {
  const turn = model.name === "motion" ? -model.angle : 0;
  element("contours").setAttribute("class", `contours ${isShake ? "" : model.name}`);
  element("contours").setAttribute("transform", `rotate(${turn}) scale(${1 / extent()})`);
  choose("models", isShake ? "shake" : model.name);
  for (const input of element("sizes").querySelectorAll("[type=number]")) {
    input.parentElement.hidden = isShake || !SIZES[model.name].includes(input.id);
    if (input !== document.activeElement) input.value = model[input.id];
  }
}

function useModel() {
  showModel();
  setBlur({ psf: `${model.name}:${SIZES[model.name].map((name) => `${name}=${model[name]}`)}` });
}

function zoomSpectra() {
  const half = 0.5 / element("spectrum-zoom").value;
  const view = [-half, -half, 2 * half, 2 * half].join(" ");
  for (const id of ["spectrum", "restored"]) element(id).setAttribute("viewBox", view);
}

function zoomToFit() {
  element("spectrum-zoom").value = (0.5 * extent()) / CONTOURS_IN_VIEW[model.name];
  zoomSpectra();
}

// The point that was grabbed follows the pointer, as the contours stretch and turn about the middle.
onDrag(element("spectrum"), (from) => {
  document.activeElement.blur();
  const field = element(SIZES[model.name][0]);
  const [size, angle] = [model[field.id], model.angle];
  return (to) => {
    if (isShake) return;
    const stretch = Math.hypot(from.x, from.y) / Math.hypot(to.x, to.y);
    if (!stretch || (to.x === from.x && to.y === from.y)) return;
    const turn = ((Math.atan2(from.y, from.x) - Math.atan2(to.y, to.x)) * 180) / Math.PI;
    model[field.id] = rounded(clamp(size * stretch, field.min, field.max), 2);
    if (model.name === "motion") model.angle = rounded((angle + turn + 360) % 180, 1);
    useModel();
  };
});
onChoice("models", (name) => {
  isShake = name === "shake";
  if (isShake) {
    showModel();
    show("trial-finding", "Looking for the shake…");
    setBlur({ kind: "shake" });
    return;
  }
  model.name = name;
  isKindKnown = true;
  showModel();
  if (recipe.edge) measureEdge(recipe.edge);
  else useModel();
});
for (const input of element("sizes").querySelectorAll("[type=number]")) {
  input.oninput = () => {
    if (input.value === "" || input.validity.rangeUnderflow || input.validity.rangeOverflow) return;
    model[input.id] = input.valueAsNumber;
    if (recipe.edge && input.id === "angle") measureEdge(recipe.edge);
    else useModel();
  };
}
element("spectrum-zoom").oninput = zoomSpectra;

// 3. The filter

let used = {}; // the settings of the last preview, with those that were left open filled in

function showSettings(settings) {
  used = settings;
  choose("methods", settings.method);
  element("linear").checked = settings.light === "linear";
  for (const input of element("sliders").querySelectorAll("input")) {
    const isOwn = input.name === "strength" || OWN_SETTINGS[settings.method].includes(input.name);
    input.parentElement.hidden = !isOwn;
    if (isOwn) input.value = input.previousElementSibling.value = settings[input.name];
  }
}

onChoice("methods", (method) => {
  for (const name of Object.values(OWN_SETTINGS).flat()) recipe.settings[name] = null;
  recipe.settings.method = method;
  choose("methods", method);
  refresh();
});
for (const input of element("sliders").querySelectorAll("input")) {
  input.oninput = () => {
    if (recipe.settings.method !== used.method) return;
    // The others stay as they are shown; strength chooses them all anew.
    const keeps = input.name !== "strength";
    if (keeps || used.method === "capped") {
      for (const name of OWN_SETTINGS[used.method]) {
        recipe.settings[name] = keeps ? (recipe.settings[name] ?? used[name]) : null;
      }
    }
    input.previousElementSibling.value = recipe.settings[input.name] = input.valueAsNumber;
    refresh();
  };
}
element("linear").onchange = (event) => {
  recipe.settings.light = event.target.checked ? "linear" : "encoded";
  refresh();
};

// Opening it

function openCookbook() {
  element("overview-drawing").setAttribute("viewBox", [0, 0, ...start.size].join(" "));
  element("overview").setAttribute("href", start.overview);
  placeBox("overview", [0, 0, ...start.size]);
  placeBox("edge-box", recipe.edge);
  choose("tools", tool);
  show("trial-finding", "Looking at the picture…");
  const [x, y, width, height] = recipe.region ?? [];
  middle = recipe.region ? [x + (width >> 1), y + (height >> 1)] : (middle ?? start.middle);
  setRegion(recipe.region);
}

// The guide: the whole picture before and after, and the steps under "Not right?".

const viewer = new Viewer();

const [start, before] = await Promise.all([
  post("page/start", {}, FOR_EVER).then((answer) => answer.json()),
  bitmapAt("page/before"),
]).catch((error) => {
  show("problem", error.message);
  throw error;
});
const saving = new Saving(start);
const recipe = saving.recipe;

async function mayDropHandwork() {
  if (!(recipe.psf || recipe.edge) || !saving.isUnsaved) return true;
  const text = "The blur that you set by hand would be replaced by an estimate.";
  return (await question("Discard your blur?", text, { keep: "Keep it", drop: "Discard" })) === "drop";
}

// The result

function showControls() {
  element("strength").value = element("strength-value").value = recipe.settings.strength;
  element("unbox").hidden = !recipe.region;
  viewer.box = recipe.region;
  choose("kinds", recipe.psf || recipe.edge ? null : (recipe.kind ?? ""));
}

let pictureShown = null;

async function showResult(result) {
  if (result.finding) {
    saving.hasResult = result.fits;
    show("finding", result.finding);
    show("command", result.command);
    if (!result.is_blurred) element("help").open = true;
  }
  show("problem", result.problem);
  if (result.problem) saving.hasResult = false;
  if (result.picture !== pictureShown && (result.picture !== null || !result.doing)) {
    pictureShown = result.picture;
    const after = pictureShown === null ? null : await bitmapAt("page/after");
    viewer.show(after ? { after, before } : { after: before, before: null }, start.size);
  }
  if (!restore.isWaiting) showControls();
}

const restore = ordering(saving, showResult);

function changed() {
  show("saved", null);
  showControls();
  restore();
}

element("strength").oninput = ({ target }) => {
  recipe.settings.strength = target.valueAsNumber;
  // Strength chooses the capped filter's settings anew.
  for (const name of OWN_SETTINGS.capped) recipe.settings[name] = null;
  changed();
};

// Not right?

function setBoxing(isBoxing) {
  element("box").setAttribute("aria-pressed", isBoxing);
  element("picture").classList.toggle("boxing", isBoxing);
  viewer.onBox = isBoxing ? boxObject : null;
}

function boxObject(region) {
  recipe.region = region;
  setBoxing(false);
  changed();
}

element("box").onclick = () => setBoxing(!isOn("box"));
element("box-view").onclick = () => boxObject(viewer.visibleBox);
element("unbox").onclick = () => {
  boxObject(null);
  element("box").focus();
};

onChoice("kinds", async (kind) => {
  if (!(await mayDropHandwork())) return;
  Object.assign(recipe, { psf: null, edge: null, angle: null, kind: kind || null });
  changed();
});

function switchTo(id, focus) {
  for (const each of ["whole", "cookbook"]) element(each).hidden = each !== id;
  element(focus).focus();
}

element("open-cookbook").onclick = () => {
  switchTo("cookbook", "close-cookbook");
  openCookbook();
};
element("close-cookbook").onclick = () => {
  switchTo("whole", "picture");
  changed();
};

viewer.show({ after: before, before: null }, start.size);
changed();

// The guide: the whole picture before and after, the steps under "Not right?", and saving.

const viewer = new Viewer();
const bitmapAt = async (path) => createImageBitmap(await (await ask(address(path), FOR_EVER)).blob());

const [start, before] = await Promise.all([
  post("page/start", {}, FOR_EVER).then((answer) => answer.json()),
  bitmapAt("page/before"),
]).catch((error) => {
  show("problem", error.message);
  throw error;
});
const recipe = start.recipe; // what the command line would be given
const asText = (recipe) => JSON.stringify(recipe);
const recipeAtFirst = asText(recipe);
let savedRecipe = start.is_saved ? recipeAtFirst : null;
let hasResult = false; // or else there is nothing to save
let isSaving = false;
let hasEnded = false;

const isUnsaved = () => !hasEnded && asText(recipe) !== savedRecipe;

// Resolves to the value of the answer, or to "" if the question was dismissed.
function question(title, text, answers) {
  const dialog = element("question");
  show("question-title", title);
  show("question-text", text);
  const buttons = Object.entries(answers).map(([value, words], index) =>
    make("button", { value, className: index ? "" : "primary" }, words),
  );
  element("answers").replaceChildren(...buttons);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}

async function mayDropHandwork() {
  if (!(recipe.psf || recipe.edge) || !isUnsaved()) return true;
  const text = "The blur that you set by hand would be replaced by an estimate.";
  return (await question("Discard your blur?", text, { keep: "Keep it", drop: "Discard" })) === "drop";
}

// The result

function showProgress(doing, share) {
  show("doing", doing);
  element("progress").hidden = !doing;
  if (share) element("progress").value = share;
  else element("progress").removeAttribute("value");
}

function showControls() {
  element("strength").value = element("strength-value").value = recipe.settings.strength;
  element("unbox").hidden = !recipe.region;
  viewer.box = recipe.region;
  choose("kinds", recipe.psf || recipe.edge ? null : (recipe.kind ?? ""));
  element("save").disabled = element("download").disabled = !hasResult || isSaving;
  element("finish").disabled = isSaving;
}

let pictureShown = null;

async function showResult(result) {
  if (result.finding) {
    hasResult = result.fits;
    show("finding", result.finding);
    show("command", result.command);
    if (!result.is_blurred) element("help").open = true;
  }
  show("problem", result.problem);
  if (result.problem) hasResult = false;
  if (result.picture !== pictureShown && (result.picture !== null || !result.doing)) {
    pictureShown = result.picture;
    const after = pictureShown === null ? null : await bitmapAt("page/after");
    viewer.show(after ? { after, before } : { after: before, before: null }, start.size);
  }
  if (!isSaving) showProgress(result.doing, result.share);
}

// A change in the meantime leaves this order, and the server then drops it for the new one.
const restore = oneAtATime(async () => {
  element("whole").dataset.busy = true;
  try {
    let result = await (await post("page/restore", { recipe })).json();
    for (; !restore.isWaiting && !hasEnded; await pause(120)) {
      await showResult(result);
      if (!restore.isWaiting) showControls();
      if (!result.doing) break;
      result = await (await ask(address("page/result"))).json();
    }
  } catch (error) {
    if (!hasEnded) show("problem", error.message);
    showProgress(null);
  }
  element("whole").dataset.busy = restore.isWaiting;
});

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

// Saving

// Whether it is saved.
async function save() {
  if (!isUnsaved()) return true;
  const saving = asText(recipe);
  isSaving = true;
  showControls();
  show("saved", null);
  try {
    let state = await (await post("page/save", { recipe }, FOR_EVER)).json();
    while (state.busy) {
      showProgress("Saving…", state.share);
      await pause(200);
      state = await (await ask(address("page/saving"))).json();
    }
    if (state.problem) throw new Error(state.problem);
    savedRecipe = saving;
    show("command", state.command);
    show("saved", state.message);
    show("problem", null);
  } catch (error) {
    show("problem", `It was not saved: ${error.message}`);
  }
  isSaving = false;
  showProgress(null);
  showControls();
  return savedRecipe === saving;
}

async function mayFinish() {
  if (!isUnsaved() || (!hasResult && asText(recipe) === recipeAtFirst)) return true;
  const answers = { ...(hasResult && { save: "Save and finish" }), stay: "Keep working", drop: "Discard" };
  const answer = await question("Finish without saving?", "This result has not been saved.", answers);
  return answer === "drop" || (answer === "save" && (await save()));
}

element("save").onclick = async () => {
  if (!isUnsaved()) show("saved", element("saved").textContent || "It is saved already.");
  await save();
};
element("download").onclick = async () => {
  if (await save()) download(address("page/download"));
};
element("finish").onclick = async () => {
  if (!(await mayFinish())) return;
  const saved = isUnsaved() ? "" : `${element("saved").textContent}\n`;
  hasEnded = true;
  await post("page/end", {}).catch(() => null);
  for (const control of document.querySelectorAll(".controls :is(button, input)")) control.disabled = true;
  showProgress(null);
  show("saved", `${saved}The guide has ended. You can close this page.`.trim());
};
addEventListener("beforeunload", (event) => {
  if (isUnsaved() && (hasResult || asText(recipe) !== recipeAtFirst)) event.preventDefault();
});

element("name").textContent = start.name;
element("saves").textContent = start.saves;
element("download").hidden = !start.is_one_file;
viewer.show({ after: before, before: null }, start.size);
changed();

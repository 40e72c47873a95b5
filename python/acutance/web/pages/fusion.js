// The guide for fusing: choose a moment and a box, and then compare the result with one frame.

const viewer = new Viewer();
const start = await post("page/start", {}, FOR_EVER).then((answer) => answer.json()).catch((error) => {
  show("problem", error.message);
  throw error;
});
const saving = new Saving(start);
const recipe = saving.recipe;
let isChoosing = true;

// Choosing

// A frame is shown with square pixels, and the recipe's box is in its own.
const stretch = [Math.max(start.aspect, 1), 1 / Math.min(start.aspect, 1)];
let frameSize = null;

function setBox(shown) {
  const box = shown?.map((each, i) => Math.floor(each / stretch[i % 2]));
  recipe.region = box?.map((each, i) => (i < 2 ? each : Math.min(each, frameSize[i - 2] - box[i - 2]))) ?? null;
  showBox();
}

function showBox() {
  viewer.box = (isChoosing && recipe.region?.map((each, i) => each * stretch[i % 2])) || null;
  element("unbox").hidden = !recipe.region;
}

const showFrame = oneAtATime(async () => {
  element("whole").dataset.busy = true;
  try {
    const frame = await (await post("page/frame", { frame: recipe.frame }, FOR_EVER)).json();
    const image = make("img", { src: frame.picture });
    await image.decode();
    const after = await createImageBitmap(image);
    if (!isChoosing) return;
    frameSize = frame.size;
    viewer.show({ after, before: null }, frameSize.map((side, i) => side * stretch[i]));
    show("moment-name", frame.name.replace("the frame at ", ""));
    show("problem", null);
  } catch (error) {
    show("problem", error.message);
  }
  element("whole").dataset.busy = showFrame.isWaiting;
});

function goTo(frame) {
  element("moment").value = recipe.frame = clamp(frame, 0, start.count - 1);
  showFrame();
}

element("moment").max = start.count - 1;
element("moment").oninput = ({ target }) => goTo(target.valueAsNumber);
element("earlier").onclick = () => goTo(recipe.frame - 1);
element("later").onclick = () => goTo(recipe.frame + 1);
element("box-view").onclick = () => setBox(viewer.visibleBox);
element("unbox").onclick = () => {
  setBox(null);
  element("fuse").focus();
};

// Comparing

let pictureShown = null;

async function showResult(result) {
  if (isChoosing) return;
  show("problem", result.problem);
  if (result.command) show("command", result.command);
  if (result.picture === null || result.picture === pictureShown) return;
  const [after, before] = await Promise.all(["page/after", "page/before"].map(bitmapAt));
  if (isChoosing) return;
  if (pictureShown === null) viewer.fit();
  pictureShown = result.picture;
  viewer.box = null;
  viewer.show({ after, before });
  show("finding", result.finding);
  element("repeat").hidden = false;
  saving.hasResult = true;
}

const fuse = ordering(saving, showResult);

function setChoosing(choosing) {
  isChoosing = choosing;
  element("choosing").hidden = !choosing;
  element("comparing").hidden = choosing;
  element("picture").classList.toggle("boxing", choosing);
  element("repeat").hidden = true;
  viewer.onBox = choosing ? setBox : null;
  pictureShown = null;
  saving.hasResult = false;
  for (const id of ["finding", "saved", "problem"]) show(id, null);
  if (!choosing) return fuse();
  showProgress(null);
  viewer.fit();
  showBox();
  goTo(recipe.frame);
}

element("fuse").onclick = () => {
  setChoosing(false);
  element("back").focus();
};
element("back").onclick = async () => {
  await post("page/cancel", {}).catch(() => null);
  setChoosing(true);
  element("moment").focus();
};
element("strength").value = element("strength-value").value = recipe.strength;
element("strength").oninput = ({ target }) => {
  element("strength-value").value = recipe.strength = target.valueAsNumber;
  show("saved", null);
  fuse();
};

setChoosing(!start.is_fused);

// A picture before and after, with zoom, pan and full screen. Places on the canvas are in the
// screen's own pixels, so that 1:1 is true on a phone too.

const MOST_ZOOM = 32;

class Viewer {
  onBox = null; // if it is set, dragging draws a box for it
  #canvas = element("picture");
  #after = null;
  #before = null;
  #size = [1, 1]; // of the picture, whose bitmaps may be reduced
  #zoom = null; // the canvas's pixels for each of the picture's; null fits it in
  #centre = [0.5, 0.5]; // as shares of the picture
  #corner = [0, 0]; // where the picture starts on the canvas
  #split = 0.5; // as a share of what is visible
  #box = null;
  #pointers = new Map();

  constructor() {
    this.#listenToThePicture();
    this.#listenToTheDivider();
    this.#listenToTheToolbar();
    new ResizeObserver(() => this.#draw()).observe(element("view"));
  }

  // It closes the bitmaps that these replace.
  show({ after, before }, size = [after.width, after.height]) {
    for (const old of [this.#after, this.#before]) {
      if (old !== after && old !== before) old?.close();
    }
    [this.#after, this.#before, this.#size] = [after, before, size];
    this.#draw();
  }

  fit() {
    this.#zoom = null;
    this.#draw();
  }

  set box(box) {
    this.#box = box;
    this.#draw();
  }

  get visibleBox() {
    return this.#boxBetween([0, 0], [this.#canvas.width, this.#canvas.height]);
  }

  get #room() {
    return [this.#canvas.width, this.#canvas.height];
  }

  get #fittingScale() {
    return Math.min(...this.#room.map((room, i) => room / this.#size[i]));
  }

  get #scale() {
    return this.#zoom ?? this.#fittingScale;
  }

  // The start and the length of what is visible on one axis.
  #span(axis) {
    const length = Math.round(this.#size[axis] * this.#scale);
    return [Math.max(this.#corner[axis], 0), Math.min(length, this.#room[axis])];
  }

  #draw() {
    const canvas = this.#canvas;
    if (!this.#after || !canvas.clientWidth) return;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const lengths = this.#size.map((size) => Math.round(size * this.#scale));
    lengths.forEach((length, i) => {
      const room = this.#room[i];
      const wanted = clamp(room / 2 - this.#centre[i] * length, room - length, 0);
      const start = length <= room ? (room - length) / 2 : wanted;
      this.#corner[i] = Math.round(start);
      this.#centre[i] = (room / 2 - start) / length;
    });

    const pen = canvas.getContext("2d");
    pen.imageSmoothingQuality = "high";
    // Far in, the pixels themselves are what one wants to see.
    pen.imageSmoothingEnabled = (this.#zoom ?? 0) < 4 * devicePixelRatio;
    pen.drawImage(this.#after, ...this.#corner, ...lengths);
    const isSplit = Boolean(this.#before) && isOn("compare");
    const [left, width] = this.#span(0);
    const line = Math.round(left + this.#split * width);
    if (isSplit) {
      pen.save();
      pen.rect(0, 0, line, canvas.height);
      pen.clip();
      pen.drawImage(this.#before, ...this.#corner, ...lengths);
      pen.restore();
    }
    this.#drawBox(pen);
    this.#placeDivider(isSplit, line);
    canvas.classList.toggle("zoomed", this.#zoom !== null);
    show("zoom", this.#zoom === null ? "Fit" : `${Math.round(100 * this.#zoom)}%`);
  }

  #drawBox(pen) {
    if (!this.#box) return;
    const [x, y, width, height] = this.#box.map((each) => each * this.#scale);
    for (const [colour, thickness] of [["black", 4], ["#7be08a", 2]]) {
      [pen.strokeStyle, pen.lineWidth] = [colour, thickness * devicePixelRatio];
      pen.strokeRect(this.#corner[0] + x, this.#corner[1] + y, width, height);
    }
  }

  #placeDivider(isSplit, line) {
    const divider = element("divider");
    const [left, top, height] = [line, ...this.#span(1)].map((at) => `${at / devicePixelRatio}px`);
    Object.assign(divider.style, { left, top, height });
    divider.setAttribute("aria-valuenow", Math.round(100 * this.#split));
    divider.hidden = !isSplit;
  }

  // What lies under the point `about` stays there.
  #zoomBy(factor, about = this.#room.map((room) => room / 2)) {
    const old = this.#scale;
    const scale = Math.min(old * factor, MOST_ZOOM * devicePixelRatio);
    const isSmaller = scale <= this.#fittingScale * 1.001;
    // From 1:1 of a small picture, zooming in goes on toward the size that fits.
    this.#zoom = isSmaller && !(factor > 1) ? null : scale;
    about.forEach((at, i) => {
      this.#centre[i] += ((at - this.#room[i] / 2) * (1 / old - 1 / scale)) / this.#size[i];
    });
    this.#draw();
  }

  #panBy(shift) {
    shift.forEach((by, i) => (this.#centre[i] -= by / this.#scale / this.#size[i]));
    this.#draw();
  }

  #splitAt(share) {
    this.#split = clamp(share, 0, 1);
    this.#draw();
  }

  #splitUnder(event) {
    const [left, width] = this.#span(0);
    this.#splitAt((this.#pointOf(event)[0] - left) / width);
  }

  #pointOf(event) {
    const { left, top } = this.#canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top].map((at) => at * devicePixelRatio);
  }

  // From two points on the canvas, in the picture's pixels.
  #boxBetween(...points) {
    const [xs, ys] = this.#size.map((size, i) =>
      points.map((point) => Math.round(clamp((point[i] - this.#corner[i]) / this.#scale, 0, size))),
    );
    return [Math.min(...xs), Math.min(...ys), Math.abs(xs[1] - xs[0]), Math.abs(ys[1] - ys[0])];
  }

  // One pointer draws a box, pans a zoomed view, or else moves the divider. Two pinch.
  #listenToThePicture() {
    const canvas = this.#canvas;
    let [pressedAt, boxBefore, hasPinched] = [null, null, false];
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, this.#pointOf(event));
      hasPinched = this.#pointers.size > 1;
      if (!hasPinched) [pressedAt, boxBefore] = [this.#pointOf(event), this.#box];
    };
    canvas.onpointermove = (event) => {
      const [from, to] = [this.#pointers.get(event.pointerId), this.#pointOf(event)];
      if (!from) return;
      const [, other] = [...this.#pointers].find(([id]) => id !== event.pointerId) ?? [];
      this.#pointers.set(event.pointerId, to);
      const shift = to.map((at, i) => at - from[i]);
      if (other) {
        const apart = (point) => Math.hypot(point[0] - other[0], point[1] - other[1]) || 1;
        this.#zoomBy(apart(to) / apart(from), to.map((at, i) => (at + other[i]) / 2));
        this.#panBy(shift.map((by) => by / 2));
      } else if (this.onBox && !hasPinched) this.box = this.#boxBetween(pressedAt, to);
      else if (this.#zoom !== null) this.#panBy(shift);
      else if (!hasPinched) this.#splitUnder(event);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => {
      if (!this.#pointers.delete(event.pointerId) || !this.onBox) return;
      const box = this.#boxBetween(pressedAt, this.#pointOf(event));
      this.box = boxBefore;
      if (event.type === "pointerup" && !hasPinched && Math.min(box[2], box[3]) >= 8) this.onBox(box);
    };
    element("view").addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.#zoomBy(2 ** -clamp(pixels / (event.ctrlKey ? 60 : 400), -0.5, 0.5), this.#pointOf(event));
    }, { passive: false });

    const step = 60 * devicePixelRatio;
    onKeys(canvas, {
      "+": () => this.#zoomBy(Math.SQRT2),
      "=": () => this.#zoomBy(Math.SQRT2),
      "-": () => this.#zoomBy(Math.SQRT1_2),
      ArrowLeft: () => this.#panBy([step, 0]),
      ArrowRight: () => this.#panBy([-step, 0]),
      ArrowUp: () => this.#panBy([0, step]),
      ArrowDown: () => this.#panBy([0, -step]),
    });
  }

  #listenToTheDivider() {
    const divider = element("divider");
    divider.onpointerdown = (event) => divider.setPointerCapture(event.pointerId);
    divider.onpointermove = (event) => {
      if (divider.hasPointerCapture(event.pointerId)) this.#splitUnder(event);
    };
    onKeys(divider, {
      ArrowLeft: () => this.#splitAt(this.#split - 0.05),
      ArrowRight: () => this.#splitAt(this.#split + 0.05),
      Home: () => this.#splitAt(0),
      End: () => this.#splitAt(1),
    });
  }

  #listenToTheToolbar() {
    element("compare").onclick = () => {
      element("compare").setAttribute("aria-pressed", !isOn("compare"));
      this.#draw();
    };
    element("zoom-in").onclick = () => this.#zoomBy(Math.SQRT2);
    element("zoom-out").onclick = () => this.#zoomBy(Math.SQRT1_2);
    element("zoom").onclick = () => {
      this.#zoom = this.#zoom === null ? 1 : null;
      this.#draw();
    };

    // An iPhone gives no element the whole screen, so there it fills the page.
    const viewer = element("viewer");
    const fill = (isOn) => {
      viewer.classList.toggle("filling", isOn);
      element("full-screen").setAttribute("aria-pressed", isOn);
    };
    element("full-screen").onclick = () => {
      fill(!isOn("full-screen"));
      if (document.fullscreenElement) document.exitFullscreen();
      else if (isOn("full-screen")) viewer.requestFullscreen?.().catch(() => null);
    };
    document.onfullscreenchange = () => fill(Boolean(document.fullscreenElement));
    onKeys(viewer, { Escape: () => isOn("full-screen") && element("full-screen").click() });
  }
}

// With a modifier, a key stays the browser's.
function onKeys(target, actions) {
  target.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(actions, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  });
}

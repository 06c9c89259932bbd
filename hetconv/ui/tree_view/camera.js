// Pan and zoom. Zooming resizes the drawing, and panning is the canvas's own scrolling.

// Unless the user zooms, the drawing stays between these scales, and what does not fit is panned to.
const LEGIBLE_SCALE = 0.85;
const COMFORTABLE_SCALE = 1.4;
const OUTLINE_SCALE = 1.1;
const MAX_SCALE = 4;
const ZOOM_STEP = 1.25;
const SCROLLBAR_ROOM = 18;
const DRAG_THRESHOLD = 4;
const REVEAL_MARGIN = { x: 40, y: 28 };

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function centreOf(element) {
  const box = element.getBoundingClientRect();
  return { x: box.left + box.width / 2, y: box.top + box.height / 2 };
}

/**
 * How far to move a window from 0 to `size`, to show the first span and as much as possible of the others.
 * Along the words it `centres` what was out of sight, so that the surroundings show too.
 */
function shiftToShow(spans, size, centres) {
  const [from, to] = [Math.min(...spans.map(([start]) => start)), Math.max(...spans.map(([, end]) => end))];
  const [[start, end]] = spans;
  const least = clamp(0, Math.min(from, to - size), Math.max(from, to - size));
  const wanted = least && centres && to - from <= size ? (from + to - size) / 2 : least;
  return clamp(wanted, end - size, start);
}

/** The server has escaped all text in it. The parser for XML would take three times as long. */
function parseSvg(source) {
  const holder = Object.assign(document.createElement("template"), { innerHTML: source });
  return document.adoptNode(holder.content.firstElementChild);
}

class Camera {
  constructor(canvas, onZoom) {
    this.canvas = canvas;
    this.onZoom = onZoom;
    this.scale = 1;
    this.zoomedByUser = false;
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => this.drag(event));
  }

  get svg() {
    return this.canvas.firstElementChild;
  }

  /** An outline is read downwards, and a tree along its words. */
  get isIndented() {
    return this.svg.matches(".indented");
  }

  /** The scale at which all of a drawing shows. */
  fittingScale({ width, height } = this.svg.viewBox.baseVal) {
    return Math.min((this.canvas.offsetWidth - 1) / width, (this.canvas.offsetHeight - 1) / height);
  }

  setScale(scale) {
    const { width, height } = this.svg.viewBox.baseVal;
    this.scale = scale;
    this.svg.style.width = `${width * scale}px`;
    this.svg.style.height = `${height * scale}px`;
    this.onZoom(scale);
  }

  /** Change the drawing and leave the view as it is. */
  replace(svg) {
    const { scrollLeft, scrollTop } = this.canvas;
    this.canvas.replaceChildren(svg);
    this.setScale(this.scale);
    this.canvas.scrollTo(scrollLeft, scrollTop);
  }

  /** A readable size, at the start of the sentence, with the words in view. */
  reset() {
    this.zoomedByUser = false;
    const fitting = this.fittingScale();
    // What must be panned along its words in any case is shrunk only as far as the other way asks.
    const { width, height } = this.svg.viewBox.baseVal;
    const [room, size] = this.isIndented ? [this.canvas.offsetWidth, width] : [this.canvas.offsetHeight, height];
    const across = (room - SCROLLBAR_ROOM) / size;
    const largest = this.isIndented ? OUTLINE_SCALE : COMFORTABLE_SCALE;
    this.setScale(fitting >= LEGIBLE_SCALE ? Math.min(fitting, largest) : clamp(across, LEGIBLE_SCALE, 1));
    const frame = this.canvas.getBoundingClientRect();
    this.canvas.scrollLeft = this.svg.querySelector(".rtl") ? this.canvas.scrollWidth : 0;
    if (this.isIndented) this.canvas.scrollTop = 0;
    else this.canvas.scrollTop += centreOf(this.svg.querySelector(".row")).y - (frame.top + frame.height * 0.75);
  }

  fit() {
    this.zoomedByUser = true;
    this.setScale(Math.min(this.fittingScale(), MAX_SCALE));
  }

  /** Zoom, keeping still what is under a point of the window. */
  zoom(factor, point = centreOf(this.canvas)) {
    const before = this.svg.getBoundingClientRect();
    this.zoomedByUser = true;
    this.setScale(clamp(this.scale * factor, Math.min(this.fittingScale(), 0.5), MAX_SCALE));
    const after = this.svg.getBoundingClientRect();
    const growth = after.width / before.width;
    this.canvas.scrollBy(
      after.left + (point.x - before.left) * growth - point.x,
      after.top + (point.y - before.top) * growth - point.y,
    );
  }

  /** Pan until an element of the drawing is at a point of the window. */
  bring(element, point = centreOf(this.canvas)) {
    const { x, y } = centreOf(element);
    this.canvas.scrollBy(x - point.x, y - point.y);
  }

  shows(element) {
    const [{ x, y }, { left, right, top, bottom }] = [centreOf(element), this.canvas.getBoundingClientRect()];
    return left < x && x < right && top < y && y < bottom;
  }

  /** Pan to an element unless it shows, with as much of the `others` as there is room for. */
  reveal(element, others = []) {
    const { canvas, isIndented } = this;
    const [frame, ...boxes] = [canvas, element, ...others].map((each) => each.getBoundingClientRect());
    const way = (from, to, size, margin, centres) => {
      const spans = boxes.map((box) => [box[from] - frame[from] - margin, box[to] - frame[from] + margin]);
      return shiftToShow(spans, size, centres);
    };
    canvas.scrollBy(
      way("left", "right", canvas.clientWidth, REVEAL_MARGIN.x, !isIndented),
      way("top", "bottom", canvas.clientHeight, REVEAL_MARGIN.y, isIndented),
    );
  }

  wheel(event) {
    if ((this.isIndented || this.inLongPage) && !event.ctrlKey) return;
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 30;
    // A pinch on a touchpad comes as small steps with Ctrl held.
    const steps = clamp(-pixels / (event.ctrlKey ? 25 : 120), -1, 1);
    this.zoom(ZOOM_STEP ** steps, { x: event.clientX, y: event.clientY });
  }

  /** A handler further in can claim a drag for itself with preventDefault. */
  drag(start) {
    const { canvas } = this;
    const onScrollbar =
      start.target === canvas && (start.offsetX >= canvas.clientWidth || start.offsetY >= canvas.clientHeight);
    if (start.button !== 0 || start.pointerType === "touch" || start.defaultPrevented || onScrollbar) return;
    const { scrollLeft, scrollTop } = canvas;
    const dragging = new AbortController();
    const move = (event) => {
      const [dx, dy] = [event.clientX - start.clientX, event.clientY - start.clientY];
      if (Math.hypot(dx, dy) > DRAG_THRESHOLD) {
        canvas.setPointerCapture(start.pointerId);
        canvas.classList.add("panning");
      }
      if (canvas.classList.contains("panning")) canvas.scrollTo(scrollLeft - dx, scrollTop - dy);
    };
    const stop = () => {
      dragging.abort();
      canvas.classList.remove("panning");
    };
    for (const [type, listener] of Object.entries({ pointermove: move, pointerup: stop, pointercancel: stop })) {
      window.addEventListener(type, listener, { signal: dragging.signal });
    }
  }
}

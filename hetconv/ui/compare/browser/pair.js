// Two trees of a sentence: steps through their differences, and keeps both on the same words.

const PAIR_KEYS = { n: "next", p: "previous", "+": "zoomIn", "=": "zoomIn", "-": "zoomOut", 0: "fit" };
const PAIR_SCALE = { least: 0.8, most: 1.15 };
// The height of all that must show with the drawings: header, stepper, sentence, titles and toolbar.
const PAIR_FRAME = 330;
const LEAST_PANE_HEIGHT = 200;

const sizeOf = (source) => source.match(/viewBox="0 0 (\d+) (\d+)"/).slice(1).map(Number);

/** Whether keys that are pressed on this element are text. A list that is closed takes none. */
const takesText = (target) =>
  target.matches("textarea, input:not([type=radio], [type=checkbox], [aria-expanded=false])");

class PairView {
  /** `onLeave(direction)` is called on a step beyond the first or the last difference. */
  constructor(root) {
    this.root = root;
    this.wanted = {};
    this.panes = [...root.querySelectorAll(".pane")].map(
      (pane, side) => new Pane(pane, side, (zoomed, scale) => this.followZoom(zoomed, scale)),
    );
    const [{ camera }] = this.panes;
    this.actions = {
      next: () => this.step(1),
      previous: () => this.step(-1),
      zoomIn: () => camera.zoom(ZOOM_STEP),
      zoomOut: () => camera.zoom(1 / ZOOM_STEP),
      fit: () => camera.setScale(Math.min(...this.panes.map((pane) => pane.camera.fittingScale()))),
      reset: () => this.arrange(),
      fold: () => this.choose({ drawing: this.drawing === "folded" ? "whole" : "folded" }),
    };
    root.addEventListener("click", (event) => this.click(event.target));
    root.addEventListener("keydown", (event) => this.press(event));
    this.hearWholePage();
    root.addEventListener("pointermove", (event) => this.hover(event));
    root.addEventListener("pointerleave", () => this.hover(null));
    for (const pane of this.panes) pane.canvas.addEventListener("scroll", () => this.followScroll(pane));
    new ResizeObserver(() => {
      const isResized = this.data && root.clientWidth && root.clientWidth !== this.width;
      if (isResized) requestAnimationFrame(() => this.arrange());
    }).observe(root);
  }

  /** Where the pair is what the page is about, its keys work whichever button was clicked last. */
  hearWholePage() {
    const hear = (event) => {
      if (!this.root.isConnected) return document.removeEventListener("keydown", hear);
      const isMain = this.data?.neighbours && this.root.clientWidth;
      if (isMain && !event.defaultPrevented && !takesText(event.composedPath()[0])) this.press(event);
    };
    document.addEventListener("keydown", hear);
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  update(data) {
    if (JSON.stringify(data) === JSON.stringify(this.data)) return;
    this.data = data;
    this.at = clamp(data.first ?? 0, 0, Math.max(data.steps.length - 1, 0));
    this.root.classList.toggle("has-steps", data.steps.length > 0);
    showSentence(this.part(".sentence"), data);
    showLegend(this.part(".legend"), data.legend);
    const chips = data.steps.map((step, at) => {
      const chip = element("button", "", step.type);
      chip.dataset.step = at;
      chip.append(element("span", "words", readable(step.text)));
      return chip;
    });
    this.part(".steps").replaceChildren(...(chips.length ? chips : [element("span", "same", "No differences")]));
    this.part("[data-action=fold]").hidden = !data.drawings.folded;
    this.arrange();
    // With sentences to go on to, the pair is what the page is about.
    if (!data.neighbours) return;
    // The field that has led to this sentence would swallow the keys.
    const focused = document.activeElement;
    if (focused === document.body || focused.matches(".st-key-compare_jump input")) {
      this.root.focus({ preventScroll: true });
    }
    requestAnimationFrame(() => this.root.scrollIntoView({ block: "nearest" }));
  }

  choose(wanted) {
    Object.assign(this.wanted, wanted);
    this.arrange();
  }

  /** The first way to show the trees that needs no panning, within what the user has asked for. */
  plan() {
    const { drawings } = this.data;
    const ways = [["whole", "beside"], ["folded", "beside"], ["whole", "stacked"], ["folded", "stacked"]]
      .filter(([drawing]) => drawings[drawing] && (!drawings.folded || drawing === (this.wanted.drawing ?? drawing)))
      .filter(([, arrangement]) => arrangement === (this.wanted.arrangement ?? arrangement))
      .map(([drawing, arrangement]) => {
        const sizes = drawings[drawing].map(sizeOf);
        const [across, down] = arrangement === "beside" ? [2, 1] : [1, 2];
        const height = Math.max((window.innerHeight - PAIR_FRAME) / down, LEAST_PANE_HEIGHT);
        const [wide, tall] = [0, 1].map((axis) => Math.max(...sizes.map((size) => size[axis])));
        const scaleAcross = (this.width / across - 4) / wide;
        return { drawing, arrangement, height, scaleAcross, scale: Math.min(scaleAcross, height / tall) };
      });
    const smallest = ways.at(-1);
    return (
      ways.find((way) => way.scale >= PAIR_SCALE.least) ??
      ways.find((way) => way.scaleAcross >= PAIR_SCALE.least && way.drawing === smallest.drawing) ??
      smallest
    );
  }

  arrange() {
    const { drawings, titles, steps } = this.data;
    this.width = this.root.clientWidth;
    const { drawing, arrangement, height, scale } = this.plan();
    this.drawing = drawing;
    this.root.dataset.shown = arrangement;
    this.part("[data-action=fold]").ariaPressed = drawing === "folded";
    for (const button of this.part(".arrangements").children) {
      button.ariaPressed = button.dataset.arrangement === arrangement;
    }
    const rows = Math.max(0, ...steps.flatMap((step) => step.absent.map((spans) => spans.length)));
    for (const pane of this.panes) pane.draw(drawings[drawing][pane.side], titles[pane.side], rows);
    const used = clamp(scale, PAIR_SCALE.least, PAIR_SCALE.most);
    const tallest = Math.max(...this.panes.map((pane) => pane.size.height));
    for (const pane of this.panes) {
      const own = arrangement === "beside" ? tallest : pane.size.height;
      const room = height + ABSENT.most * ABSENT.pitch;
      pane.canvas.style.height = `${Math.ceil(Math.min(own * used, room)) + 14}px`;
      pane.camera.setScale(used);
    }
    this.go(this.at);
  }

  followZoom(zoomed, scale) {
    this.part(".scale").textContent = `${Math.round(scale * 100)}%`;
    const { camera } = this.panes[1 - zoomed.side];
    if (camera.svg && camera.scale !== scale) camera.setScale(scale);
    showSignposts(zoomed.camera);
  }

  followScroll({ side, canvas, camera }) {
    showSignposts(camera);
    const other = this.panes[1 - side].canvas;
    // A pane that has merely followed as far as it can must not pull the other one back.
    if (canvas.scrollLeft === canvas.followedTo) return;
    other.scrollLeft = canvas.scrollLeft;
    [canvas.followedTo, other.followedTo] = [null, other.scrollLeft];
  }

  canStep(direction) {
    return Boolean(this.data.steps[this.at + direction] || this.data.neighbours?.[Number(direction > 0)]);
  }

  step(direction) {
    if (this.data.steps[this.at + direction]) this.go(this.at + direction);
    else if (this.canStep(direction)) this.onLeave(direction);
  }

  go(at) {
    const { steps } = this.data;
    const step = steps[(this.at = at)];
    this.part(".count").textContent = step ? `${at + 1} of ${steps.length}` : "0 of 0";
    // A disabled button would take the keys away with it.
    if (this.root.matches(":focus-within")) this.root.focus({ preventScroll: true });
    this.part("[data-action=previous]").disabled = !this.canStep(-1);
    this.part("[data-action=next]").disabled = !this.canStep(1);
    const chips = this.part(".steps");
    [...chips.children].forEach((chip, index) => (chip.ariaCurrent = index === at));
    chips.scrollLeft = chips.children[at].offsetLeft - (chips.clientWidth - chips.children[at].offsetWidth) / 2;
    for (const token of this.part(".sentence").children) {
      token.classList.toggle("current", Boolean(step) && step.runs[0].some((run) => overlaps(token, run)));
    }
    for (const pane of this.panes) {
      pane.show(step);
      pane.revealHeight(step);
    }
    if (step) this.centre(step);
  }

  /** Pan to all that a step marks if that fits, and else to its words. */
  centre(step) {
    const around = (boxesOf) => {
      const edges = this.panes.flatMap((pane) => {
        const origin = pane.camera.svg.getBoundingClientRect().left;
        return boxesOf(pane).flatMap((box) => [box.left - origin, box.right - origin]);
      });
      return [Math.min(...edges), Math.max(...edges)];
    };
    const room = this.panes[0].canvas.clientWidth;
    let [left, right] = around((pane) => pane.boxesOf(step));
    if (right - left > room) [left, right] = around((pane) => pane.boxesOf(step).slice(0, 1));
    for (const { canvas } of this.panes) canvas.scrollLeft = (left + right - room) / 2;
  }

  click(target) {
    const { action, arrangement, step, mark } = target.closest("button")?.dataset ?? {};
    const { steps } = this.data;
    const marked = target.closest(".drawing .differs:is(.node, .arc, .edge, .secondary)");
    if (action) this.actions[action]();
    else if (arrangement) this.choose({ arrangement });
    else if (step) this.go(Number(step));
    else if (mark) {
      const fitting = [...steps.keys()].filter((at) => steps[at].kinds.includes(mark.split(" ").at(-1)));
      this.go(fitting.find((at) => at > this.at) ?? fitting[0]);
    } else if (marked) {
      const pane = this.panes.find(({ root }) => root.contains(marked));
      this.go(steps.findIndex((one) => pane.marked(one).includes(marked)));
    } else if (target.closest(".collapsed, .summary")) this.choose({ drawing: "whole" });
  }

  press(event) {
    const action = PAIR_KEYS[event.key?.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    this.actions[action]();
  }

  /** What the pointer is on lights up in its own tree, and its words in the other. */
  hover(event) {
    if (!this.data) return;
    const target = (!event?.buttons && event?.target.closest(HOVERABLE)) || null;
    const pane = this.panes.find(({ root }) => root.contains(target));
    if (target !== this.hovered) {
      for (const { highlighter } of this.panes) highlighter.show(null);
      pane?.highlighter.show(target);
      const word = Number(target?.dataset.word);
      const words = !target ? [] : target.matches(".arc") ? [word] : ownWords(target);
      const lit = this.data.rightWords ? [pane] : this.panes;
      const columns = words.length ? lit.flatMap((one) => one.highlighter.all(".column")) : [];
      for (const column of columns) if (holdsAny(column, words)) column.classList.add("lit");
    }
    this.hovered = target;
    const words = (pane?.side && this.data.rightWords) || this.data.words;
    const data = { words, details: this.data.details[pane?.side ?? 0], expandBy: "Click" };
    showTooltip(this.part(".tooltip"), target, data, event && { x: event.clientX, y: event.clientY });
  }
}

// Puts the parts together, and takes new data from the server.

const MIN_HEIGHT = 360;
const PAGE_FOOT = 16;
const KEY_ACTIONS = { "+": "zoomIn", "=": "zoomIn", "-": "zoomOut", 0: "fit" };
const ARRANGEMENT_SETTING = "hetconv.arrangement";
const OUTLINE_SETTING = "hetconv.outline";

class TreeView {
  constructor(root) {
    this.root = root;
    this.canvas = this.part(".canvas");
    this.camera = new Camera(this.canvas, (scale) => {
      this.part(".scale").textContent = `${Math.round(scale * 100)}%`;
      this.showPlace();
    });
    this.highlighter = new Highlighter(root);
    this.arrangement = sessionStorage.getItem(ARRANGEMENT_SETTING) ?? "auto";
    this.wantsOutline = localStorage.getItem(OUTLINE_SETTING) === "true";
    this.actions = {
      zoomIn: () => this.rescale(() => this.camera.zoom(ZOOM_STEP)),
      zoomOut: () => this.rescale(() => this.camera.zoom(1 / ZOOM_STEP)),
      fit: () => this.camera.fit(),
      reset: () => this.rescale(() => this.camera.reset()),
      expand: () => this.setCollapsed([]),
    };
    root.addEventListener("click", (event) => this.click(event.target));
    root.addEventListener("pointermove", (event) => this.hover({ x: event.clientX, y: event.clientY }));
    root.addEventListener("pointerleave", () => this.hover(null));
    this.canvas.addEventListener("scroll", () => {
      this.showPlace();
      this.hover(this.pointer);
    });
    this.canvas.addEventListener("dblclick", (event) => this.toggleCollapsed(event.target));
    this.canvas.addEventListener("keydown", (event) => this.press(event));
    this.followSize();
  }

  followSize() {
    // The body tells of the window's height, and the canvas of the room that the page gives it.
    const observer = new ResizeObserver(() => {
      if (this.root.isConnected) requestAnimationFrame(() => this.resize());
      else observer.disconnect();
    });
    observer.observe(this.canvas);
    observer.observe(document.querySelector(".stApp") ?? document.body);
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  rescale(change) {
    change();
    this.onArranged?.();
  }

  /** Once a frame, and after any panning that follows, since measuring makes the browser lay the page out. */
  showPlace() {
    this.placing ??= requestAnimationFrame(() => {
      this.placing = undefined;
      if (!this.root.isConnected) return;
      showWhereabouts(this.camera, this.part(".sentence"));
      showSignposts(this.camera);
    });
  }

  toggleOutline() {
    this.wantsOutline = !this.wantsOutline;
    localStorage.setItem(OUTLINE_SETTING, this.wantsOutline);
    this.arrange();
  }

  update({ data, setStateValue }) {
    this.setStateValue = setStateValue;
    if (JSON.stringify(data) === JSON.stringify(this.data)) return;
    const sameSentence = data.sentence === this.data?.sentence;
    const sameWords = String(data.words) === String(this.data?.words);
    this.data = data;
    this.collapsed = data.collapsed;
    this.drawings = data.drawings;
    this.parsed = {};
    if (!sameSentence || !sameWords) showSentence(this.part(".sentence"), data);
    showLegend(this.part(".legend"), data.legend);
    // It is empty if the server has left it out for lack of room.
    const hasBoth = "beside" in this.drawings;
    this.part(".arrangements").hidden = !hasBoth;
    this.part("[data-action=expand]").hidden = data.collapsed.length === 0;
    this.part(".key.arcs").hidden = this.part(".key.phrases").hidden = !hasBoth;
    this.setHeight();
    const wasAwaited = this.arrangement === "beside" && this.shown === "stacked" && this.drawings.beside;
    if (sameSentence && this.drawings[this.shown] && !wasAwaited) this.redraw();
    else this.arrange();
    this.hover(this.pointer);
  }

  /** Parsing takes a while, so only the arrangement that shows is parsed. */
  get drawing() {
    return (this.parsed[this.shown] ??= parseSvg(this.drawings[this.shown]));
  }

  /** Show a changed drawing of the same sentence without moving what the user is looking at. */
  redraw() {
    const { camera } = this;
    const [fitted, wordsY] = [camera.fittingScale() >= camera.scale, centreOf(this.part(".row")).y];
    camera.replace(this.drawing);
    const node = this.anchor && this.part(`.node[data-node="${this.anchor.node}"] .box`);
    if (node) camera.bring(node, this.anchor.point);
    else if (fitted && !camera.zoomedByUser && camera.fittingScale() < camera.scale) this.arrange();
    // A tree grows at its top, and the words should stay where they are.
    else if (!camera.isIndented) this.canvas.scrollTop += centreOf(this.part(".row")).y - wordsY;
    this.anchor = null;
  }

  /** Choose between the outline, side by side and stacked, and start from a readable view. */
  arrange({ keepPlace = false } = {}) {
    const { canvas, camera } = this;
    const along = this.shown === "indented" ? "scrollTop" : "scrollLeft";
    const wasPanned = keepPlace && (this.shown === "indented" || canvas.scrollWidth > canvas.clientWidth);
    const place = wasPanned && canvas[along] / camera.scale;
    const { beside, stacked, indented } = this.drawings;
    const [, width, height] = beside?.match(/viewBox="0 0 (\d+) (\d+)"/) ?? [];
    const fits = beside && this.camera.fittingScale({ width, height }) >= 1;
    const wanted = this.arrangement === "auto" ? fits : this.arrangement === "beside";
    const drawn = beside && wanted ? "beside" : "stacked";
    this.shown = this.root.dataset.shown = indented && (this.wantsOutline || !stacked) ? "indented" : drawn;
    for (const button of this.part(".arrangements").children) {
      button.ariaPressed = button.dataset.arrangement === this.arrangement;
    }
    camera.replace(this.drawing);
    camera.reset();
    if (wasPanned) canvas[along] = place * camera.scale;
    this.arrangedFor = this.size;
    this.onArranged?.();
  }

  /** Wider trees are not shown side by side. Null if any are. */
  get room() {
    return this.arrangement === "beside" ? null : window.innerWidth;
  }

  get size() {
    return `${this.canvas.offsetWidth} ${this.root.offsetHeight}`;
  }

  setHeight() {
    const room = window.innerHeight - Math.max(this.root.getBoundingClientRect().top, 0) - PAGE_FOOT;
    this.root.style.height = `${this.data.height ?? Math.max(Math.floor(room), MIN_HEIGHT)}px`;
  }

  resize() {
    this.setHeight();
    if (this.size === this.arrangedFor) return;
    if (!this.camera.zoomedByUser) return this.arrange({ keepPlace: true });
    this.arrangedFor = this.size;
    this.showPlace();
    this.onArranged?.();
  }

  hover(pointer) {
    this.pointer = pointer;
    const under = pointer && this.root.getRootNode().elementFromPoint(pointer.x, pointer.y);
    const target = (!this.canvas.matches(".panning, .picking .canvas") && under?.closest(".canvas, .sentence") && under.closest(HOVERABLE)) || null;
    if (target !== this.hovered) this.highlighter.show(target);
    this.hovered = target;
    showTooltip(this.part(".tooltip"), target, this.data, pointer);
  }

  click(target) {
    const { action, arrangement, mark } = target.closest("button")?.dataset ?? {};
    if (action) {
      this.actions[action]();
    } else if (arrangement) {
      this.arrangement = arrangement;
      sessionStorage.setItem(ARRANGEMENT_SETTING, arrangement);
      this.arrange();
      if (arrangement === "beside" && !this.drawings.beside) this.onLacking?.();
    } else if (mark) {
      this.visitNext(this.highlighter.all(`:is(.node, .arc).${CSS.escape(mark)}`));
    } else if (target.matches(".token")) {
      this.camera.bring(this.highlighter.words(spanOf(target)).findLast((word) => word.matches(".column")));
    }
  }

  visitNext(marked) {
    this.visited = marked[(marked.indexOf(this.visited) + 1) % marked.length];
    if (!this.visited) return;
    this.camera.bring(this.visited.querySelector(".box") ?? this.visited);
    this.highlighter.show(this.visited);
    this.onVisited?.(this.visited);
  }

  press(event) {
    const action = KEY_ACTIONS[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    this.actions[action]();
  }

  toggleCollapsed(target) {
    const phrase = target.closest(".phrase, .collapsed, .summary, .resumed");
    if (!phrase) return;
    const node = Number(phrase.dataset.node);
    this.anchor = { node, point: centreOf(this.part(`.node[data-node="${node}"] .box`)) };
    const others = this.collapsed.filter((number) => number !== node);
    this.setCollapsed(this.collapsed.includes(node) ? others : [...others, node]);
  }

  setCollapsed(nodes) {
    this.collapsed = nodes;
    this.setStateValue("folds", { version: this.data.version, nodes });
  }
}

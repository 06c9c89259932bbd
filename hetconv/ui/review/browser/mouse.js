// Selecting and editing with the pointer: clicks, sweeping along the words, and dragging a node or an arc.

const EDGE_ZONE = 50;
const EDGE_SPEED = 14;
/** A drop this near a possible target lands on it. */
const DROP_REACH = 36;

class Mouse {
  constructor(editor) {
    this.editor = editor;
    const { root } = editor;
    // In the capture phase, so that the camera knows that a drag is taken.
    root.addEventListener("pointerdown", (event) => this.press(event), { capture: true });
    root.addEventListener("click", (event) => this.click(event));
    root.addEventListener("dblclick", (event) => this.doubleClick(event));
    root.addEventListener("contextmenu", (event) => this.rightClick(event));
    // A button that kept the focus would take Enter and Space for itself.
    root.addEventListener("mousedown", (event) => {
      if (event.target.closest("button, .prompt li") || (event.shiftKey && event.target.matches(".token"))) {
        event.preventDefault();
      }
    });
  }

  nodeAt(target) {
    return target?.closest(".canvas, .sentence") ? this.editor.outline.under(target) : undefined;
  }

  click(event) {
    const { editor } = this;
    if (this.dragged || !event.target.closest(".canvas, .sentence")) return;
    const [clicked, { sentence }] = [this.nodeAt(event.target), editor.data];
    editor.channel.inTurn(() => {
      if (sentence !== editor.data.sentence) return;
      const { selection } = editor;
      const node = clicked && editor.outline.counterpart(clicked);
      if (editor.pick) finishPick(editor, node);
      else if (!node) editor.selectAll([]);
      else if (event.ctrlKey || event.metaKey) editor.toggle(node);
      else if (event.shiftKey && selection) editor.select(selection.anchor, node, false, selection.others);
      else editor.select(node, node, false);
    });
  }

  doubleClick({ target }) {
    const { editor } = this;
    const edge = target.closest(".canvas :is(.edge, .secondary)");
    if (edge && !editor.pick && !editor.channel.busy) askAboutEdge(editor, edge);
  }

  rightClick(event) {
    const { editor } = this;
    const target = this.nodeAt(event.target);
    if (!target || !editor.selection?.nodes.length || editor.channel.busy) return;
    event.preventDefault();
    // On a Mac, this is how a click with Ctrl arrives.
    if (event.ctrlKey && event.button === 0) editor.toggle(target);
    else moveTo(editor, editor.selection, target);
  }

  press(start) {
    const { editor } = this;
    this.dragged = false;
    const staysOpen = start.target.closest(editor.prompt.hasText ? ".prompt, [data-do], [data-category]" : ".prompt");
    if (editor.prompt.isOpen && !staysOpen) editor.prompt.close();
    if (start.button !== 0 || !start.target.closest(".canvas")) return;
    const node =
      !editor.pick && !editor.channel.busy && start.pointerType !== "touch" && this.nodeAt(start.target);
    if (node) start.preventDefault();
    editor.focusCanvas();
    // Once the event is over, its target is the component as a whole.
    const { target } = start;
    const listening = new AbortController();
    let drag, pointer;
    const follow = () => {
      if (listening.signal.aborted) return;
      this.panAtEdges(pointer);
      drag.follow(pointer);
      requestAnimationFrame(follow);
    };
    const move = (event) => {
      pointer = { x: event.clientX, y: event.clientY };
      if (this.dragged || Math.hypot(pointer.x - start.clientX, pointer.y - start.clientY) <= DRAG_THRESHOLD)
        return;
      this.dragged = true;
      drag = node && this.startDrag(node, target);
      if (drag) follow();
    };
    const stop = (event) => {
      listening.abort();
      if (!drag) return;
      drag.follow(pointer);
      drag.end?.(event.type === "pointerup");
    };
    for (const [type, listener] of Object.entries({
      pointermove: move,
      pointerup: stop,
      pointercancel: stop,
    })) {
      window.addEventListener(type, listener, { signal: listening.signal });
    }
  }

  startDrag(node, target) {
    const { editor } = this;
    if (target.closest(".arc")) {
      editor.select(node, node, false);
      return this.carry(
        headPick(editor, Number(target.closest(".arc").dataset.word)),
        target.closest(".arc").textContent,
      );
    }
    if (!editor.selection?.nodes.includes(node)) {
      if (target.closest(".column")) return this.sweep(node, target.closest(".panel"));
      editor.select(node, node, false);
    }
    const name = editor.selection.nodes.map((each) => each.label).join(" ");
    return this.carry(destinationPick(editor, editor.selection), name);
  }

  /** Select from a word to the one that is level with the pointer, or in an outline nearest on its line. */
  sweep(anchor, panel) {
    const lineWeight = this.editor.view.camera.isIndented ? 1000 : 0;
    const follow = ({ x, y }) => {
      const distance = (column) => Math.abs(centreOf(column).x - x) + lineWeight * Math.abs(centreOf(column).y - y);
      const nearest = [...panel.querySelectorAll(".column")].reduce((a, b) =>
        distance(b) < distance(a) ? b : a,
      );
      const node = this.editor.outline.under(nearest);
      if (node !== this.editor.selection?.focus || anchor !== this.editor.selection.anchor)
        this.editor.select(anchor, node, false);
    };
    return { follow };
  }

  /** Show where it may go, and take it there on release. */
  carry(pick, name) {
    const { editor } = this;
    const ghost = Object.assign(editor.part(".ghost"), { hidden: false, textContent: name });
    startPick(editor, { ...pick, dragging: true });
    let under;
    const follow = ({ x, y }) => {
      const frame = editor.root.getBoundingClientRect();
      Object.assign(ghost.style, { left: `${x - frame.left + 14}px`, top: `${y - frame.top + 10}px` });
      if (!editor.pick) return;
      const distance = (node) => Math.hypot(centreOf(node.drawn).x - x, centreOf(node.drawn).y - y);
      under = this.nodeAt(editor.root.getRootNode().elementFromPoint(x, y));
      const near = pick.candidates
        .filter((node) => distance(node) < DROP_REACH)
        .sort((a, b) => distance(a) - distance(b));
      // Over a node that cannot take it, a drop must not land on that node's neighbour.
      const cursor = under ? pick.candidates.find((node) => node === under) : near[0];
      if (cursor !== editor.pick.cursor) pointAt(editor, cursor, false);
    };
    const end = (dropped) => {
      ghost.hidden = true;
      if (!editor.pick) return;
      const refusal = dropped && under && !editor.pick.cursor && pick.whyNot?.(under);
      finishPick(editor, dropped ? editor.pick.cursor : undefined);
      if (refusal) editor.say(refusal, "refusal");
    };
    return { follow, end };
  }

  panAtEdges({ x, y }) {
    const { canvas } = this.editor.view;
    const { left, right, top, bottom } = canvas.getBoundingClientRect();
    const push = (at, low, high) => ((at > high) - (at < low)) * EDGE_SPEED;
    // An outline's labels start at the canvas's side.
    const zone = this.editor.view.camera.isIndented ? 0 : EDGE_ZONE;
    canvas.scrollBy(push(x, left + zone, right - zone), push(y, top, bottom));
  }
}

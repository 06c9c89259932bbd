// Sends each key to whatever has the keyboard when its turn comes: a dialog, the prompt, a pick or the tree.

const TEXT_BOXES = "input, textarea, select, [contenteditable]";
const MODIFIERS = ["Shift", "Control", "Alt", "AltGraph", "Meta", "CapsLock", "Dead", "Process"];
const ARROWS = { ArrowLeft: "left", ArrowRight: "right", ArrowUp: "up", ArrowDown: "down" };
/** Holding one of these a moment too long must not pass judgement on the next sentences. */
const NEVER_REPEATED = ["Enter", "#", ";"];

class Keyboard {
  constructor(editor, signal) {
    this.editor = editor;
    // Before Streamlit's own shortcuts, which cannot see that a text box in a component has the focus.
    window.addEventListener("keydown", (event) => this.keyDown(event), { capture: true, signal });
    editor.root.addEventListener("focusin", ({ target }) => (this.lastFocused = target));
    editor.part(".passage").addEventListener("pointerdown", () => editor.focusCanvas());
  }

  /** A lost connection takes the focus away, and the rest of a note must not run as commands. */
  resumeTyping() {
    const box = this.lastFocused;
    if (!box?.matches(TEXT_BOXES) || !box.offsetParent) return undefined;
    box.focus({ preventScroll: true });
    return box;
  }

  keyDown(event) {
    const { editor } = this;
    if (!editor.root.isConnected && !editor.isInterrupted) return editor.close();
    const [focused] = event.composedPath();
    const isAdrift = focused.contains(editor.root.getRootNode().host);
    const target = (isAdrift && this.resumeTyping()) || focused;
    const ours = editor.root.contains(target);
    if (!ours && target.closest?.(`${TEXT_BOXES}, [role=dialog], [role=menu], [role=listbox]`)) return;
    if (MODIFIERS.includes(event.key) || !event.key) return;
    event.stopPropagation();
    if (event.isComposing) return;
    const [name, { key }] = [keyName(event), event];
    if (ours && target.matches(TEXT_BOXES) && !editor.channel.waiting.length) {
      const step = this.inTextBox(target, name, key);
      if (step) event.preventDefault();
      if (step && !(event.repeat && key === "Enter")) editor.channel.inTurn(step);
      return;
    }
    const pressesControl = target.matches?.("button, a, summary") && (name === "Enter" || name === "Space");
    const isText = [...key].length === 1 && !/^(Ctrl|Alt)\+/.test(name);
    const mayBeForPrompt = editor.channel.busy && (name === "Tab" || name === "Ctrl+Enter");
    if (pressesControl && event.repeat) event.preventDefault();
    if (pressesControl || !(isText || ACTION_OF_KEY.has(name) || mayBeForPrompt)) return;
    event.preventDefault();
    // A held key would pile up behind the server, and go on acting after it is let go.
    if (event.repeat && (editor.channel.busy || NEVER_REPEATED.includes(name))) return;
    editor.channel.inTurn(() => this.press(name, key));
  }

  /** What the key does, unless it only types. */
  inTextBox(box, name, key) {
    const { editor } = this;
    const { prompt, note, brackets } = editor;
    if (box === prompt.input) return PROMPT_KEYS.includes(key) ? () => prompt.press(key) : undefined;
    if (box === note.input)
      return { Enter: () => note.save(), "Ctrl+Enter": () => note.save(), Escape: () => note.cancel() }[name];
    return { "Ctrl+Enter": () => brackets.apply(), Escape: () => editor.focusCanvas() }[name];
  }

  press(name, key) {
    const { editor } = this;
    const box = editor.root.getRootNode().activeElement;
    if (editor.data.conflict) return;
    if (editor.acceptQuestion.isOpen) return editor.acceptQuestion.press(name);
    if (box?.matches(TEXT_BOXES)) {
      const step = this.inTextBox(box, name, key);
      if (step) step();
      else typeInto(box, key);
    } else if (!editor.part(".help").hidden) {
      if (name === "?" || name === "Escape") editor.toggleHelp();
    } else if (editor.pick) {
      this.inPick(editor.pick, name);
    } else if (isOffered(ACTION_OF_KEY.get(name), editor.data.scheme)) {
      editor.perform(ACTION_OF_KEY.get(name));
    } else if (/^[1-9]$/.test(name)) {
      editor.panels.choose(Number(name));
    } else {
      const found = editor.data.scheme.keys.find(([letter]) => name === letter || name === `Shift+${letter}`);
      if (found) editor.perform(categoryAction(found[1], name !== found[0]));
    }
  }

  inPick({ candidates, cursor, extras = [] }, name) {
    const { editor } = this;
    const extra = extras.find(({ key }) => key === name);
    if (extra) finishPick(editor, cursor, extra.run);
    else if (name === "Enter") finishPick(editor, cursor);
    else if (name === "Escape") finishPick(editor, undefined);
    else if (ARROWS[name] && cursor) pointAt(editor, nextOnScreen(candidates, cursor, ARROWS[name]));
  }
}

/** The next node in a direction on the screen. Going on in one direction reaches every node. */
function nextOnScreen(nodes, from, way) {
  const [main, cross] = way === "left" || way === "right" ? ["x", "y"] : ["y", "x"];
  const places = new Map(nodes.map((node) => [node, centreOf(node.drawn.querySelector(".box"))]));
  const apart = (a, b, axis) => Math.round(places.get(a)[axis] - places.get(b)[axis]);
  const ordered = nodes.toSorted((a, b) => apart(a, b, main) || apart(a, b, cross));
  return ordered[ordered.indexOf(from) + (way === "left" || way === "up" ? -1 : 1)] ?? from;
}

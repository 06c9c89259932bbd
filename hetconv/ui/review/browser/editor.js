// The editor: a tree view with a selection. Selecting stays in the browser, and edits go to the server.

const EXAMPLES_DELAY = 120;
const MESSAGE_MILLISECONDS = { news: 4000, warning: 8000, refusal: 8000 };
/** These neither change the tree nor leave it, so text that is not saved can wait. */
const HARMLESS = ["fold", "resolve", "show_neighbour"];
/** These name no node, so they mean the same once the text in Brackets is applied. */
const AFTER_BRACKETS = [...VERDICTS, "next", "previous", "go_to", "look", "download"];
const ONCE_ONLY = [...VERDICTS, "keep", "drop", "hold", "unwrap", "forbid", "join"];
const NOTE_FIRST = "Your note is not saved. Save the flag or cancel it first.";

class Editor {
  constructor(root) {
    this.root = root;
    this.page = location.pathname;
    /** Nodes that stay selected while the annotator goes on to others. */
    this.held = [];
    this.listening = new AbortController();
    this.view = new TreeView(root);
    this.view.onArranged = () => {
      this.readDrawing();
      this.revealSelection();
      this.part("[data-do=outline]").ariaPressed = this.view.camera.isIndented;
    };
    this.view.onVisited = (drawn) => this.channel.busy || this.select(this.outline.under(drawn));
    this.view.onLacking = () => this.channel.inTurn(() => this.transmit("look", {}, {}));
    this.sight = new Sight(root);
    this.channel = new Channel(this.sight, (state) => showSaveState(this, state));
    this.brackets = new BracketBox(this);
    this.note = new NoteBox(this);
    this.prompt = new Prompt(this.part(".prompt"), () => this.focusCanvas());
    this.panels = new Panels(this);
    this.detour = new Detour(this);
    this.guidelines = new GuidelinesPane(this);
    this.acceptQuestion = new AcceptQuestion(this);
    this.keyboard = new Keyboard(this, this.listening.signal);
    this.mouse = new Mouse(this);
    labelButtons(root);
    this.part(".hint").replaceWith(this.part(".views"), this.part(".tabs"));
    root.addEventListener("click", (event) => this.click(event));
    const { signal } = this.listening;
    const warn = (event) => root.isConnected && this.hasUnsaved && event.preventDefault();
    window.addEventListener("beforeunload", warn, { signal });
    window.addEventListener("click", (event) => this.followLink(event), { capture: true, signal });
    this.focusCanvas();
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  focusCanvas() {
    this.view.canvas.focus({ preventScroll: true });
  }

  /** What Drop would take from the selected node, or "". Undefined if nothing about it is doubtful. */
  get doubt() {
    const [only, another] = this.selection?.nodes ?? [];
    return another ? undefined : new Map(this.data.doubts).get(only?.number);
  }

  get hasDraft() {
    return this.brackets.draft.exists || this.note.draft.exists;
  }

  get hasUnsaved() {
    return this.channel.busy || this.hasDraft;
  }

  /** After a restart of the server, Streamlit builds the page anew, and what is not saved must outlive that. */
  get isInterrupted() {
    return this.hasUnsaved && this.page === location.pathname && !this.listening.signal.aborted;
  }

  close() {
    this.listening.abort();
    this.channel.close();
  }

  update({ data, setTriggerValue }) {
    this.channel.deliver = setTriggerValue;
    const command = this.channel.pending?.command;
    const answered = this.channel.settle(data.acknowledged);
    // Anything else that comes while a command is on its way is older than its answer will be.
    if (this.channel.pending) return;
    if (answered) this.onReply?.(data.reply);
    const [old, before] = [this.data, this.outline];
    this.data = data;
    data.scheme.has.guidelines = Boolean(data.guidelines);
    for (const { draft } of [this.brackets, this.note]) draft.turnTo(data.link);
    if (data.version !== old?.version) {
      this.pick = null;
      this.held = [];
      if (this.prompt.isOpen) this.prompt.close();
    }
    if (data.link !== old?.link) {
      this.selection = null;
      if (this.note.isOpen) this.note.close();
    }
    const [tools, oldTools] = [data, old].map((each) => JSON.stringify([each?.scheme.keys, each?.scheme.has]));
    if (tools !== oldTools) showScheme(this.root, data.scheme);
    showFrame(this.root, data);
    this.detour.follow(data);
    // A restarted server does not know that a panel is open.
    const keepsPanel = !answered && !data.panel && data.version === old?.version;
    if (!keepsPanel) this.panels.show(data.panel);
    this.guidelines.show();
    this.acceptQuestion.follow(data);
    const fold = (_, { nodes }) => this.channel.inTurn(() => this.send("fold", { nodes }));
    this.view.update({ data: data.view, setStateValue: fold });
    this.view.resize();
    this.readDrawing();
    if (answered || (!old && !data.acknowledged.client)) this.showReply(data.reply);
    if (answered && data.link === old.link && data.version !== old.version) this.revealChange(before, command);
    Object.assign(this.root.dataset, { sentence: data.sentence, version: data.version });
    this.sight.follow(old, data, command);
    this.channel.drain();
    this.showDrafts();
  }

  /** Text that is not saved is never out of sight. */
  showDrafts() {
    if (this.channel.busy) return;
    if (this.note.draft.exists && !this.note.isOpen) this.note.open();
    if (this.brackets.draft.exists && this.panels.name !== "text")
      this.channel.ask({ ...this.situation, panel: "text", command: "look", fields: {} });
  }

  showReply({ select, message, tone, file, halt, errors }) {
    if (halt) this.channel.waiting.length = 0;
    if (select) this.selectAll(this.outline.listed(select), true);
    this.say(message, tone);
    if (file) saveFile(file);
    if (errors) this.acceptQuestion.open(errors);
  }

  /** Undo can change the tree far from the selection, which then goes along. So can a command without one. */
  revealChange(before, command) {
    const changed = (!this.selection || ["undo", "redo"].includes(command)) && this.outline.changedSince(before);
    if (!changed) return;
    const focus = this.selection?.focus.drawn;
    this.view.camera.reveal(changed.drawn, focus ? [focus] : []);
    if (focus && !this.view.camera.shows(focus)) this.selectAll([changed], true);
  }

  /** Follow a new drawing, and keep selected what is still there. */
  readDrawing() {
    if (this.view.camera.svg === this.svg) return;
    this.svg = this.view.camera.svg;
    this.outline = new Outline(this.svg, this.data);
    this.pick = null;
    const counterpart = (old) => old && this.outline.counterpart(old);
    const [anchor, focus] = [this.selection?.anchor, this.selection?.focus].map(counterpart);
    const others = this.selection?.others.map(counterpart).filter(Boolean);
    this.held = this.held.map(counterpart).filter(Boolean);
    // Where the selected phrase has gone, the one around its words takes over.
    if (anchor && focus) this.select(anchor, focus, true, others);
    else this.select(this.selection && this.outline.around(this.selection));
  }

  /** What the server needs to know of this tab, even if it has restarted since. */
  get situation() {
    const bracket =
      this.selection && this.selection.start < this.selection.end ? bracketOf(this.selection) : null;
    return {
      sentence: this.data.sentence,
      version: this.data.version,
      panel: this.panels.name ?? "",
      focus: bracket,
      outline: this.view.wantsOutline,
      room: this.view.room,
    };
  }

  /** Send a command, unless it would judge a tree unseen or lose typed text. */
  send(command, fields = {}, changes = {}, onReply = undefined) {
    const transmit = () => this.transmit(command, fields, changes, onReply);
    if (VERDICTS.includes(command) && !this.sight.stillShows(this.channel.seen)) this.refuseVerdict();
    else if (HARMLESS.includes(command)) transmit();
    else if (this.note.draft.exists && !["flag", "look"].includes(command)) this.refuse(NOTE_FIRST);
    else if (!this.brackets.draft.exists) transmit();
    else if (AFTER_BRACKETS.includes(command)) this.brackets.apply(transmit);
    else this.refuse("The text in Brackets is not applied. Apply it or discard it first.");
  }

  /** `onReply` runs before the answer is shown. */
  transmit(command, fields, changes, onReply) {
    this.onReply = onReply;
    this.channel.send({ ...this.situation, ...changes, command, fields });
  }

  /** The keys that wait are dropped too, as they were typed for something that did not happen. */
  refuse(message) {
    this.channel.waiting.length = 0;
    this.say(message, "refusal");
  }

  refuseVerdict() {
    const news = this.data.reply.message;
    this.channel.waiting.length = 0;
    const why = `A verdict came before you could see this tree of sentence ${this.data.sentence}, and was not counted.`;
    this.say(`${news} ${why}`.trim(), "warning");
  }

  /** Streamlit changes page without unloading this one, so the browser would not ask. */
  followLink(event) {
    const link = event.target.closest?.("a[href]");
    const inNewTab = event.ctrlKey || event.metaKey || event.shiftKey;
    if (!link || inNewTab || !event.isTrusted || !this.root.isConnected || !this.hasUnsaved) return;
    event.preventDefault();
    event.stopPropagation();
    this.channel.inTurn(() => {
      if (this.note.draft.exists) this.refuse(NOTE_FIRST);
      else if (this.brackets.draft.exists) this.brackets.apply(() => link.click());
      else link.click();
    });
  }

  click({ target, shiftKey, detail }) {
    const button = target.closest("button");
    const { do: name, category, keep, extra } = button?.dataset ?? {};
    const action = ACTION[name];
    // The second half of a double click judges and edits nothing, nor presses what the first half has uncovered.
    const isEcho = detail > 1 && (category || ONCE_ONLY.includes(name) || button !== this.lastClicked);
    this.lastClicked = button;
    if (isEcho) return;
    if ((action || category) && this.prompt.hasText)
      this.refuse("Press Enter to use what you have typed, or Esc to drop it.");
    else if (action || category)
      this.channel.inTurn(() => this.perform(action ?? categoryAction(category, shiftKey)));
    else if (keep) this.channel.inTurn(() => this.send("resolve", { keep_mine: keep === "mine" }));
    else if (extra) this.keyboard.inPick(this.pick, extra);
    else if (target.closest(".close")) this.channel.inTurn(() => this.togglePanel(this.panels.name));
    else if (target.matches(".help")) this.toggleHelp();
  }

  allows({ needs }) {
    return !needs || Boolean(this.selection && NEEDS[needs][0](this.selection, this));
  }

  perform(action) {
    if (this.pick) finishPick(this, undefined);
    if (this.allows(action)) action.run(this, this.selection);
    else this.say(NEEDS[action.needs][1], "refusal");
  }

  say(message, tone = "news") {
    const line = Object.assign(this.part(".message"), { textContent: readable(message), hidden: !message });
    line.dataset.tone = tone;
    // A verdict that waits behind a refused edit was meant for the edited tree.
    if (tone === "refusal") this.sight.surprise();
    clearTimeout(this.messageTimer);
    this.messageTimer = setTimeout(() => (line.hidden = true), MESSAGE_MILLISECONDS[tone]);
  }

  /** Open the prompt by a button, or else by the selection. */
  ask(question, button) {
    const words = this.selection?.focus.drawn.parentNode.querySelectorAll(".column.covered");
    this.prompt.open(question, button ? [button] : [this.selection.focus.drawn, ...words]);
  }

  select(anchor, focus = anchor, reveal = true, others = this.held) {
    this.selection = anchor ? selectionOf(this.outline, anchor, focus, others) : null;
    this.paint();
    if (reveal) this.revealSelection();
    clearTimeout(this.examplesTimer);
    this.examplesTimer = setTimeout(() => {
      const { situation, data } = this;
      const outdated =
        situation.panel === "examples" && String(situation.focus) !== String(data.panel?.focus);
      if (outdated && this.root.isConnected) this.channel.ask({ ...situation, command: "look", fields: {} });
    }, EXAMPLES_DELAY);
  }

  revealSelection() {
    const { selection, pick, view } = this;
    const drawn = (pick?.cursor ?? selection?.focus)?.drawn;
    if (!drawn) return;
    view.camera.reveal(drawn, pick ? [] : drawn.parentNode.querySelectorAll(".node.selected, .column.covered"));
    revealToken(this.part(".sentence"), selection.focus.start);
  }

  /** Just these nodes, and none that were held. */
  selectAll(nodes, reveal = false) {
    this.held = [];
    const [first, last] = [nodes[0], nodes.at(-1)];
    const between = first ? selectionOf(this.outline, first, last, []).nodes : [];
    const isRun = between.length === nodes.length && between.every((node) => nodes.includes(node));
    this.select(isRun ? first : last, last, reveal, isRun ? [] : nodes.slice(0, -1));
  }

  /** Add a node to the selection, or take it out. */
  toggle(node) {
    const nodes = this.selection?.nodes ?? [];
    this.selectAll(isAmong(node, nodes) ? leavingOut(nodes, node) : [...nodes, node]);
  }

  /** On what is held already, this lets go of it. */
  hold() {
    const { anchor, focus, nodes } = this.selection;
    this.held = anchor === focus && isAmong(focus, this.held) ? leavingOut(this.held, focus) : nodes;
    this.select(anchor, focus);
  }

  /** Where words are shown: in the running text, in their columns, and as their tags. */
  shownWords(words) {
    return this.view.highlighter.all(".column, .token, .node.tag").filter((each) => holdsAny(each, words));
  }

  paint() {
    const { selection, pick, view } = this;
    const mark = (name, elements) => {
      for (const old of view.highlighter.all(`.${name}`)) old.classList.remove(name);
      for (const each of elements) each.classList.add(name);
    };
    const drawn = (nodes) => nodes.map((node) => node.drawn);
    const wordsOf = (node) => (node?.isLeaf ? view.highlighter.words([node.start, node.end]) : []);
    const resumed = (node) => view.highlighter.all(`.resumed[data-node="${node.number}"]`);
    mark("selected", selection?.nodes.flatMap((node) => [node.drawn, ...resumed(node)]) ?? []);
    mark("held", drawn(this.held));
    mark("covered", this.shownWords(selection?.words ?? []));
    mark("candidate", drawn(pick?.candidates ?? []));
    mark("aimed", pick?.cursor ? [pick.cursor.drawn, ...wordsOf(pick.cursor)] : []);
    this.root.classList.toggle("picking", Boolean(pick));
    this.part(".pick").hidden = !pick;
    if (pick) view.hover(null);
    for (const button of this.root.querySelectorAll(":is(.tools, .word-tools) button")) {
      button.ariaDisabled = !this.allows(ACTION[button.dataset.do] ?? { needs: "any" });
    }
    showRemarks(this);
    this.guidelines.show();
    showDoubt(this.root, pick ? undefined : this.doubt);
  }

  /** Left and right on the screen as a direction in word order. */
  direction(way) {
    return (way === "right") === this.data.view.rightToLeft ? -1 : 1;
  }

  escape() {
    if (this.selection) this.selectAll([]);
    else if (this.panels.name) this.togglePanel(this.panels.name);
  }

  togglePanel(name) {
    this.focusCanvas();
    this.send("look", {}, { panel: name === this.panels.name ? "" : name });
  }

  toggleOutline() {
    this.view.toggleOutline();
    // The server has been drawing only the other view.
    if (this.view.wantsOutline !== this.view.camera.isIndented) this.transmit("look", {}, {});
  }

  toggleHelp() {
    this.part(".help").hidden = !this.part(".help").hidden;
  }
}

// Streamlit calls this again whenever the data changes, so the editor is made once and kept on its element.
export default function mount(component) {
  const root = component.parentElement.querySelector(".editor");
  const last = window.hetconvEditor;
  if (!root.editor && last?.isInterrupted) {
    root.replaceWith(last.root);
    last.view.followSize();
    if (!last.keyboard.resumeTyping()) last.focusCanvas();
  } else if (!root.editor) {
    last?.close();
    window.hetconvEditor = root.editor = new Editor(root);
  }
  window.hetconvEditor.update(component);
}

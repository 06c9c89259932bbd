// The team's guidelines beside the tree, and the question that Accept asks before it passes an error.

const GUIDELINES_SETTING = "hetconv.guidelines";

/** The sections for all of the tree's nodes come with the tree, so selecting asks nothing of the server. */
class GuidelinesPane {
  constructor(editor) {
    this.editor = editor;
    this.isWanted = localStorage.getItem(GUIDELINES_SETTING) !== "closed";
    this.body = element("div", "guidance");
    const close = Object.assign(element("button", "", "×"), { ariaLabel: "Close the guidelines" });
    close.dataset.do = "guidelines";
    this.box = holding("aside", "guidelines", holding("header", "", element("h2", "", "Guidelines"), close), this.body);
    this.box.hidden = true;
    editor.part(".work").append(this.box);
  }

  /** Any other panel takes its place while that is open. */
  toggle() {
    const { editor } = this;
    this.isWanted = this.box.hidden;
    localStorage.setItem(GUIDELINES_SETTING, this.isWanted ? "open" : "closed");
    if (this.isWanted && editor.panels.name) editor.togglePanel(editor.panels.name);
    editor.focusCanvas();
    this.show();
  }

  show() {
    const { data, panels, selection } = this.editor;
    this.box.hidden = !(data.guidelines && this.isWanted && !panels.name);
    const tab = this.editor.part(".tabs [data-do=guidelines]");
    Object.assign(tab, { hidden: !data.guidelines, ariaPressed: !this.box.hidden });
    if (this.box.hidden) return;
    const [only, another] = selection?.nodes ?? [];
    const node = another ? undefined : only;
    const sections = (data.guidelines.nodes[node?.number] ?? []).map((at) => data.guidelines.sections[at]);
    const lack = node ? `They say nothing about ${node.label}.` : "Select a word or a phrase.";
    // The reader's place is kept while the text stays the same.
    const signature = JSON.stringify(sections.length ? sections : lack);
    if (signature === this.signature) return;
    this.signature = signature;
    this.body.replaceChildren(...(sections.length ? sections.map(guideline) : [element("p", "faint", lack)]));
    this.body.scrollTop = 0;
  }
}

/** The server has rendered `html` from Markdown, with the author's own HTML escaped. */
function guideline({ title, html }) {
  const text = Object.assign(element("div", ""), { innerHTML: html });
  return Object.assign(holding("section", "", element("h3", "", title), text), { dir: "auto" });
}

/** Enter does not pass the errors: it is the key that has just asked, and is often pressed twice. */
class AcceptQuestion {
  constructor(editor) {
    this.editor = editor;
    this.list = element("ul", "");
    const button = (name, key, step) => {
      const made = Object.assign(holding("button", "plain", name, keyCap(key)), { ariaLabel: name });
      made.addEventListener("click", ({ detail }) => detail > 1 || editor.channel.inTurn(step));
      return made;
    };
    const choices = [
      button("Go back and mend it", "Escape", () => this.goBack()),
      button("Accept anyway", "Y", () => this.accept()),
    ];
    const title = "This tree does not pass the team's rules. Accept it anyway?";
    const sheet = holding("div", "sheet", element("h2", "", title), this.list, holding("div", "group", ...choices));
    Object.assign(sheet, { role: "alertdialog", ariaLabel: title });
    this.box = Object.assign(holding("div", "veil accept-question", sheet), { hidden: true, tabIndex: -1 });
    editor.root.append(this.box);
  }

  get isOpen() {
    return !this.box.hidden;
  }

  open(errors) {
    [this.errors, this.version] = [errors, this.editor.data.version];
    const line = ({ rule, where, message }) =>
      holding("li", "", ownDirection(message), holding("div", "faint", ownDirection(where), where && " · ", rule));
    this.list.replaceChildren(...errors.map(line));
    this.box.hidden = false;
    this.box.focus({ preventScroll: true });
  }

  close() {
    this.box.hidden = true;
    this.editor.focusCanvas();
  }

  /** The question is about one tree. */
  follow({ version }) {
    if (this.isOpen && version !== this.version) this.close();
  }

  press(name) {
    if (name === "Y") this.accept();
    else if (name === "Escape") this.goBack();
  }

  goBack() {
    if (!this.isOpen) return;
    this.close();
    this.editor.selectAll([this.editor.outline.numbered(this.errors[0].node)], true);
  }

  accept() {
    if (!this.isOpen) return;
    this.close();
    this.editor.send("accept", {}, { despite: this.errors.map(({ rule }) => rule) });
  }
}

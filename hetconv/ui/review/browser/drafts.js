// Text that is typed but not yet saved: the tree in brackets, and a flag's note. Only its typist discards it.

/** It belongs to one sentence, and outlives a reload of the tab or a visit to another page. */
class Draft {
  constructor(kind, onChange) {
    Object.assign(this, { kind, onChange, text: null });
  }

  get exists() {
    return this.text !== null;
  }

  turnTo(link) {
    const key = `hetconv.${this.kind} ${link}`;
    if (key !== this.key) [this.key, this.text] = [key, sessionStorage.getItem(key)];
  }

  /** `saved` is what the box would hold had nobody typed. */
  keep(text, saved) {
    this.text = text === saved ? null : text;
    try {
      if (this.exists) sessionStorage.setItem(this.key, text);
      else sessionStorage.removeItem(this.key);
    } catch {
      // Too long to store. The browser still asks before a reload.
    }
    this.onChange();
  }

  drop() {
    this.keep(null, null);
  }
}

class BracketBox {
  constructor(editor) {
    Object.assign(this, { editor, saved: "" });
    this.input = Object.assign(element("textarea", ""), { spellcheck: false, wrap: "off", dir: "ltr" });
    this.input.ariaLabel = "The tree in brackets";
    this.draft = new Draft("brackets", () => editor.channel.report());
    this.input.addEventListener("input", () => this.draft.keep(this.input.value, this.saved));
  }

  show(saved) {
    this.saved = saved;
    this.input.value = this.draft.text ?? saved;
    this.input.setSelectionRange(0, 0);
    this.draft.keep(this.input.value, saved);
  }

  discard() {
    this.draft.drop();
    this.show(this.saved);
  }

  /** `then` follows only if the text became the tree. */
  apply(then) {
    const { editor, draft } = this;
    const text = draft.text ?? this.input.value;
    editor.focusCanvas();
    editor.transmit("replace", { text }, {}, (reply) => {
      if (reply.tone === "refusal") {
        if (then) reply.message += " Correct the text or discard it first.";
        reply.halt = true;
        this.input.focus();
      } else {
        if (draft.text === text) this.discard();
        if (then) editor.channel.first(then);
      }
    });
  }
}

class NoteBox {
  constructor(editor) {
    this.editor = editor;
    this.box = editor.part(".note-box");
    this.input = this.box.querySelector("textarea");
    this.draft = new Draft("note", () => editor.channel.report());
    this.input.addEventListener("input", () => this.draft.keep(this.input.value, editor.data.note));
    const on = (selector, step) =>
      this.box.querySelector(selector).addEventListener("click", () => editor.channel.inTurn(step));
    on(".primary", () => this.isOpen && this.save());
    on(".plain", () => this.cancel());
  }

  get isOpen() {
    return !this.box.hidden;
  }

  open() {
    this.box.hidden = false;
    this.input.value = this.draft.text ?? this.editor.data.note;
    this.input.focus({ preventScroll: true });
  }

  close() {
    this.box.hidden = true;
    this.editor.focusCanvas();
  }

  cancel() {
    this.draft.drop();
    this.close();
  }

  /** The draft stays until the server has it, so a refusal brings the box back with its text. */
  save() {
    const { editor } = this;
    this.close();
    editor.send("flag", { note: this.input.value }, {}, ({ tone }) => tone === "refusal" || this.draft.drop());
    if (!editor.channel.pending) this.open();
  }
}

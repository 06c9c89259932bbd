// Asks for a label, a tag or a sentence, and narrows the choices as the annotator types.

const MOST_CHOICES = 9;
const PROMPT_KEYS = ["Escape", "Enter", "Tab", "ArrowDown", "ArrowUp"];

class Prompt {
  constructor(box, onClose) {
    Object.assign(this, { box, onClose, input: box.querySelector("input"), list: box.querySelector("ul") });
    this.input.addEventListener("input", () => this.narrow());
    this.instead = box.querySelector(".instead");
    this.instead.addEventListener("click", () => this.question.instead.run());
    this.list.addEventListener("click", (event) => {
      const item = event.target.closest("li");
      if (item) this.finish(this.shown[item.value].value);
    });
  }

  get isOpen() {
    return !this.box.hidden;
  }

  get hasText() {
    return this.isOpen && this.input.value !== (this.question.text ?? "");
  }

  /** Without `choices` any text will do. Those in `ticked` are present already. `instead` leads elsewhere. */
  open(question, near) {
    this.question = question;
    this.box.querySelector("label span").textContent = question.title;
    this.box.classList.toggle("wide", !question.choices);
    Object.assign(this.instead, { hidden: !question.instead, textContent: question.instead?.name });
    this.box.hidden = false;
    this.input.value = question.text ?? "";
    this.narrow();
    const frame = this.box.offsetParent.getBoundingClientRect();
    // Beside what it is about, so that this stays in sight.
    const boxes = near.map((each) => each.getBoundingClientRect());
    const [left, right] = [
      Math.min(...boxes.map((box) => box.left)),
      Math.max(...boxes.map((box) => box.right)),
    ];
    const { top } = boxes[0];
    const { offsetWidth: width, offsetHeight: height } = this.box;
    const x = right + width + 40 < frame.right ? right + 24 : left - width - 24;
    this.box.style.left = `${clamp(x - frame.left, 8, frame.width - width - 8)}px`;
    this.box.style.top = `${clamp(top - frame.top - 30, 44, frame.height - height - 8)}px`;
    this.input.focus({ preventScroll: true });
    this.input.select();
  }

  narrow() {
    const typed = this.input.value.trim();
    const { choices, ticked = [] } = this.question;
    const wanted = typed.toLowerCase();
    const rank = (choice) => {
      const name = choice.toLowerCase();
      return [choice === typed, name === wanted, name.startsWith(wanted), name.includes(wanted)].indexOf(
        true,
      );
    };
    const matching = (choices ?? []).filter((choice) => rank(choice) >= 0).sort((a, b) => rank(a) - rank(b));
    this.shown = matching
      .slice(0, MOST_CHOICES)
      .map((value) => ({ value, hint: ticked.includes(value) && "remove" }));
    if (choices && typed && !choices.includes(typed)) this.shown.push({ value: typed, hint: "new" });
    this.list.replaceChildren(
      ...this.shown.map(({ value, hint }, index) => {
        const item = Object.assign(element("li", "", value), { role: "option", value: index });
        if (hint) item.append(element("small", "", hint));
        return item;
      }),
    );
    this.highlight(0);
  }

  highlight(index) {
    this.index = (index + this.shown.length) % (this.shown.length || 1);
    for (const item of this.list.children) item.ariaSelected = item.value === this.index;
  }

  /** One of PROMPT_KEYS. */
  press(key) {
    if (!this.isOpen) return;
    if (key === "Escape") this.close();
    else if (key === "Enter" || key === "Tab") this.finish(this.shown[this.index]?.value ?? this.input.value);
    else this.highlight(this.index + (key === "ArrowUp" ? -1 : 1));
  }

  finish(value) {
    this.close();
    this.question.answer(value);
  }

  close() {
    this.box.hidden = true;
    this.onClose();
  }
}

/** Put a key that had to wait into a text box, as the browser would have. */
function typeInto(box, key) {
  const { selectionStart: from, selectionEnd: to } = box;
  if (key === "Backspace") box.setRangeText("", from === to ? Math.max(from - 1, 0) : from, to, "end");
  else if ([...key].length === 1) box.setRangeText(key, from, to, "end");
  box.dispatchEvent(new Event("input"));
}

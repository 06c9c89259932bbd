// The panel beside the tree. The server fills only the one that is open.

const PANEL_TITLES = {
  alternatives: "Alternatives",
  examples: "Examples",
  fixes: "Your fixes",
  text: "Brackets",
  context: "Context",
  history: "History",
  exported: "The exported tree",
};
const SPELT_OUT = "NP/SB has the edge label SB, NP>SB#1 a secondary edge to S#1, and 0= marks the first word.";
const percent = (share) => (share > 0 && share < 0.005 ? "<1%" : `${Math.round(share * 100)}%`);

function holding(name, className, ...children) {
  const holder = element(name, className);
  holder.append(...children.filter(Boolean));
  return holder;
}

const ownDirection = (text, className = "") => element("bdi", className, text);

/** The phrases that another tree adds and removes, and the edges that it labels otherwise. */
function changeList({ changes, more }) {
  const lines = changes.map(({ sign, label, text, words }) => {
    const line = holding(
      "div",
      `change ${sign === "−" ? "removed" : "added"}`,
      element("b", "", `${sign} ${label}`),
      ownDirection(text),
    );
    Object.assign(line.dataset, { words: words.join(" "), label, sign });
    return line;
  });
  return holding("div", "changes", ...lines, more > 0 && element("div", "faint", `and ${more} more`));
}

class Panels {
  constructor(editor) {
    this.editor = editor;
    [this.box, this.body] = [editor.part(".side"), editor.part(".side-body")];
    this.body.addEventListener("pointerover", (event) => this.preview(event.target.closest(".card")));
    this.body.addEventListener("pointerleave", () => this.preview(null));
  }

  show(content) {
    this.box.hidden = !content;
    for (const tab of this.editor.root.querySelectorAll(".tabs button, [data-do=context]"))
      tab.ariaPressed = tab.dataset.do === content?.name;
    const signature = JSON.stringify([content, content?.name === "text" && this.editor.data.version]);
    if (signature === this.signature) return;
    const opened = content?.name !== this.name;
    [this.signature, this.name, this.choices] = [signature, content?.name, []];
    this.preview(null);
    if (!content) return;
    this.box.dataset.name = content.name;
    this.editor.part(".side h2").textContent = PANEL_TITLES[content.name];
    const parts = content.problem ? [element("p", "faint", content.problem)] : this[content.name](content);
    const { input } = this.editor.brackets;
    const wasTyping = input.matches(":focus");
    this.body.replaceChildren(...parts.filter(Boolean));
    if (opened) this.body.scrollTop = 0;
    if ((opened || wasTyping) && content.name === "text") input.focus();
  }

  /** Do what the entry with this number does. */
  choose(number) {
    if (this.choices[number - 1]) this.choices[number - 1]();
    else if (!this.name) this.editor.say("Digits choose from an open panel. Press O for the alternatives.");
  }

  button(className, run, ...children) {
    const button = holding("button", className, ...children);
    const { editor } = this;
    const { sentence } = editor.data;
    button.addEventListener("click", () =>
      editor.channel.inTurn(() => sentence === editor.data.sentence && run()),
    );
    return button;
  }

  /** An entry that a click or its digit chooses. */
  card(run, heading, ...rest) {
    const number = this.choices.push(run);
    return this.button(
      "card",
      run,
      holding("div", "heading", number <= 9 && element("kbd", "", number), ...heading),
      ...rest,
    );
  }

  /** Mark in the tree what an entry is about. */
  preview(card) {
    const { highlighter } = this.editor.view;
    for (const drawn of highlighter.all(".going, .coming")) drawn.classList.remove("going", "coming");
    for (const line of card?.querySelectorAll("[data-words]") ?? []) {
      const words = ownWords(line);
      const same = (node) => String(node.words) === String(words) && node.label === line.dataset.label;
      if (line.dataset.sign === "−") this.editor.outline.nodes.find(same)?.drawn.classList.add("going");
      else for (const word of this.editor.shownWords(words)) word.classList.add("coming");
    }
  }

  alternatives({ entries }) {
    const cards = entries.map((entry, index) => {
      const bar = holding("span", "meter", element("span", ""));
      bar.firstChild.style.width = `${entry.probability * 100}%`;
      const heading = [element("b", "share", percent(entry.probability)), bar];
      if (entry.agreement !== null)
        heading.push(element("span", "faint", `agreement ${percent(entry.agreement)}`));
      const adopt = () => this.editor.send("adopt", { index });
      const card = this.card(
        adopt,
        heading,
        entry.current ? element("div", "faint", "The tree as it is now") : changeList(entry),
      );
      card.classList.toggle("current", entry.current);
      return card;
    });
    const agreement = this.editor.data.heads ? " Agreement is how well it matches the source." : "";
    return [...cards, element("p", "faint", `Each keeps your fixes.${agreement}`)];
  }

  examples({ entries, labels, focus }) {
    // A project of parses takes its examples from the trees that people have accepted.
    const hasTarget = Boolean(this.editor.data.heads);
    const place = hasTarget ? "the target" : "the accepted trees";
    if (!focus)
      return [element("p", "faint", `Select a phrase or some words to see their like in ${place}.`)];
    const use = (label) => () => {
      const { selection } = this.editor;
      if (selection && onlyPhrase(selection)) this.editor.send("relabel", { run: runOf(selection), label });
      else if (selection) wrapIn(this.editor, selection, label);
    };
    const chips = labels.map((label) => {
      const number = this.choices.push(use(label));
      return this.button("chip", use(label), element("kbd", "", number), label);
    });
    const examples = entries.map(({ before, parts, after, drawing, number, rightToLeft }) => {
      const marked = parts.map((part, at) => (at % 2 ? ` ${part} ` : element("mark", "", part)));
      const text = holding("p", "", `${before} `, ...marked, ` ${after}`);
      Object.assign(text, { dir: rightToLeft ? "rtl" : "ltr", title: `Tree ${number} of ${place}` });
      return holding("figure", "example", text, smallDrawing(drawing));
    });
    const lack = hasTarget ? "The target has nothing like it." : "No accepted tree has anything like it yet.";
    const none = entries.length === 0 && element("p", "faint", lack);
    return [holding("div", "chips", element("span", "faint", "Usual labels"), ...chips), ...examples, none];
  }

  fixes({ entries }) {
    if (entries.length === 0) {
      return [
        element(
          "p",
          "faint",
          "None yet. What you edit, require or forbid is listed here, and the parser keeps to it.",
        ),
      ];
    }
    const cards = entries.map(({ kind, label, text, words, command, fields }) => {
      const parts = label ? [element("b", "", label), ownDirection(text)] : [readable(text)];
      const line = holding("div", label ? "change" : "", ...parts);
      line.dataset.words = words.join(" ");
      const heading = [
        element("span", `kind ${kind.toLowerCase()}`, kind),
        element("span", "faint verb", "Drop"),
      ];
      return this.card(() => this.editor.send(command, fields), heading, line);
    });
    return [...cards, this.button("plain", () => this.editor.send("reparse"), "Redo the tree around these")];
  }

  text({ text, isSpeltOut }) {
    const { brackets } = this.editor;
    brackets.show(text);
    const apply = this.button("plain", () => brackets.apply(), "Apply ", element("kbd", "", "Ctrl Enter"));
    const discard = this.button("plain", () => brackets.discard(), "Discard");
    const hint = element("span", "faint", "Esc returns to the tree");
    const key = isSpeltOut && element("p", "faint", SPELT_OUT);
    return [brackets.input, key, holding("div", "chips", apply, discard, hint)];
  }

  context(content) {
    return contextEntries(this, content);
  }

  exported(version) {
    const take = () => this.editor.send("take_version", { annotator: version.annotator });
    const arcs = version.arcs.map((arc) => element("div", "faint", `In the source, ${arc}.`));
    const body = version.current ? element("div", "faint", "The same phrases as yours") : changeList(version);
    const heading = [element("span", "name", "Take it as your version")];
    return [version.annotator ? this.card(take, heading, body, ...arcs) : body, smallDrawing(version.drawing)];
  }

  history({ versions, revisions }) {
    const cards = versions.map((version) => {
      const heading = [ownDirection(version.annotator, "name"), element("span", "faint", version.status)];
      const body = version.current ? element("div", "faint", "The same tree as yours") : changeList(version);
      const take = () => this.editor.send("take_version", { annotator: version.annotator });
      return this.card(take, heading, version.note && ownDirection(version.note, "quote"), body);
    });
    const lines = revisions.map(({ annotator, action, time, note }) => {
      const when = new Date(time * 1000).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
      const who = holding("div", "faint", ownDirection(annotator), ` · ${when}`);
      return holding("li", "", readable(action), note && ownDirection(note, "quote"), who);
    });
    return [
      cards.length > 0 && element("h3", "", "Other versions: choose one to take it"),
      ...cards,
      element("h3", "", lines.length ? "Changes, latest first" : "Nobody has changed this sentence."),
      holding("ol", "revisions", ...lines),
    ];
  }
}

/** A drawing that is only to look at. It shrinks to its place, but never beyond reading. */
function smallDrawing(source) {
  const svg = parseSvg(source);
  const { width } = svg.viewBox.baseVal;
  Object.assign(svg.style, { maxWidth: `${width}px`, minWidth: `${width * 0.72}px` });
  const holder = holding("div", "small-drawing", svg);
  if (svg.querySelector(".rtl")) holder.dir = "rtl";
  return holder;
}

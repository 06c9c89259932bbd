// The sentences around the one under review: its neighbours above the tree, and more of them in a panel.

const DOCUMENT_EDGES = { before: "Start of the document", after: "End of the document" };
/** The sentences this near to the open one have a digit. */
const DIGITS_REACH = 4;

function showNeighbours(root, { context, view }) {
  for (const [side, edge] of Object.entries(DOCUMENT_EDGES)) {
    const line = root.querySelector(`.context.${side}`);
    if (line.textContent === (context[side] || edge)) continue;
    Object.assign(line, { textContent: context[side] || edge, dir: view.rightToLeft ? "rtl" : "ltr" });
    line.classList.toggle("edge-of-document", !context[side]);
    // Of a very long one, the end that touches the sentence shows.
    line.scrollTop = side === "before" ? line.scrollHeight : 0;
  }
}

/** Leaves the queue for another sentence, and remembers the way back. */
class Detour {
  constructor(editor) {
    this.editor = editor;
  }

  /** `name` is a number or an id. */
  goTo(name) {
    const { sentence } = this.editor.data;
    this.editor.send("go_to", { text: String(name) }, {}, ({ tone }) => {
      if (tone === "refusal") return;
      this.origin ??= sentence;
      this.visited = new Set();
    });
  }

  goBack() {
    if (this.origin) this.goTo(this.origin);
    else this.editor.say("This leads back after you have gone to a sentence by its number, or from Context.");
  }

  follow({ sentence }) {
    // A verdict on the visited sentence leads to one more. Who goes on from there does not want to return.
    if (sentence === this.origin || this.visited?.add(sentence).size > 2) this.origin = undefined;
    const button = this.editor.part("[data-do=back]");
    button.hidden = !this.origin;
    button.firstChild.textContent = button.ariaLabel = `Back to ${this.origin}`;
  }
}

function contextEntries(panels, { entries, starts, ends, chosen, drawing }) {
  const { editor } = panels;
  const { sentence } = editor.data;
  const entry = ({ number, text }) => {
    const parts = [element("span", "faint", number), " ", ownDirection(text)];
    if (number === sentence) return holding("p", "neighbour here", ...parts);
    // Choosing the open one again leads to the sentence under review, which closes it.
    const choose = () => editor.send("show_neighbour", { number: number === chosen ? sentence : number });
    if (Math.abs(number - (chosen ?? sentence)) <= DIGITS_REACH) parts.unshift(keyCap(String(panels.choices.push(choose))), " ");
    const button = Object.assign(panels.button("neighbour", choose, ...parts), { ariaExpanded: number === chosen });
    if (number !== chosen) return button;
    if (!drawing) return holding("div", "chosen", button, element("p", "faint", "It has no tree yet."));
    const open = panels.button("plain", () => editor.detour.goTo(number), `Open sentence ${number}`);
    return holding("div", "chosen", button, smallDrawing(drawing), open);
  };
  const edge = (side) => element("p", "faint edge-of-document", DOCUMENT_EDGES[side]);
  requestAnimationFrame(() => {
    for (const part of [".here", ".chosen", ".chosen .neighbour"]) panels.body.querySelector(part)?.scrollIntoView({ block: "nearest" });
  });
  return [starts && edge("before"), ...entries.map(entry), ends && edge("after")];
}

// One of the two trees, with its title.

const SVG = "http://www.w3.org/2000/svg";
const SHORT_SUBJECT = 20;
const ABSENT = { top: 20, pitch: 13, most: 3, labelReach: 150 };

/** In a long page the wheel must go on scrolling, so only a pinch or Ctrl zooms. */
class PaneCamera extends Camera {
  wheel(event) {
    if (event.ctrlKey || event.metaKey) super.wheel(event);
  }
}

function svgElement(name, attributes, ...children) {
  const made = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

/** What one tree does at a step. Long words are left to the step's own button. */
function readingOf({ text, readings }, side) {
  if (readings[side].startsWith("has ")) return readings[side];
  return `${text.length > SHORT_SUBJECT ? "it" : text} ${readings[side]}`;
}

class Pane {
  constructor(root, side, onZoom) {
    this.root = root;
    this.side = side;
    this.canvas = root.querySelector(".canvas");
    this.camera = new PaneCamera(this.canvas, (scale) => onZoom(this, scale));
    this.highlighter = new Highlighter(root);
  }

  /** `absentRows` is how many brackets must fit under the words. */
  draw(source, title, absentRows) {
    const svg = parseSvg(source);
    svg.viewBox.baseVal.height += Math.min(absentRows, ABSENT.most) * ABSENT.pitch;
    this.root.querySelector("b").textContent = title;
    this.canvas.replaceChildren(svg);
  }

  get size() {
    return this.camera.svg.viewBox.baseVal;
  }

  /** Where the first bracket runs: under the lemmas, if there are any. */
  get wordsFoot() {
    return ABSENT.top + (this.root.querySelector(".lemma") ? ABSENT.pitch : 0);
  }

  columns(span) {
    return this.highlighter.all(".column:not(.empty)").filter((column) => overlaps(column, span));
  }

  marked(step) {
    const selectors = step.places[this.side].map(([on, at, parent]) => {
      if (on === "secondary") return `.secondary[data-node="${at}"][data-parent="${parent}"]`;
      return on === "edge" ? `.edge[data-node="${at}"]` : `.node[data-node="${at}"], .arc[data-word="${at}"]`;
    });
    return selectors.length ? this.highlighter.all(selectors.join()) : [];
  }

  show(step) {
    for (const old of this.highlighter.all(".absent")) old.remove();
    for (const old of this.highlighter.all(".current")) old.classList.remove("current");
    const reading = this.root.querySelector(".reading");
    reading.textContent = reading.title = step ? readable(readingOf(step, this.side)) : "";
    if (!step) return;
    const columns = step.runs[this.side].flatMap((run) => this.columns(run));
    for (const part of [...this.marked(step), ...columns]) part.classList.add("current");
    const shortestFirst = step.absent[this.side].toSorted((a, b) => a[1] - a[0] - (b[1] - b[0]));
    const rowEnds = [];
    for (const absent of shortestFirst) {
      const isFree = (row) => row.every(([start, end]) => end <= absent[0] || absent[1] <= start);
      const row = rowEnds.some(isFree) ? rowEnds.findIndex(isFree) : rowEnds.push([]) - 1;
      rowEnds[row].push(absent);
      if (row < ABSENT.most) this.bracket(absent, row, step);
    }
  }

  /** The left and right edges of some words, in the drawing's own units. */
  extent(span) {
    const boxes = this.columns(span).map((column) => column.querySelector(".box"));
    const edges = boxes.flatMap(({ x, width }) => [x.baseVal.value, x.baseVal.value + width.baseVal.value]);
    return [Math.min(...edges), Math.max(...edges)];
  }

  bracket([start, end, label, kind, runs], row, step) {
    const [[left, right], [from, to]] = [this.extent([start, end]), this.extent(step.spans[this.side])];
    const y = this.wordsFoot + row * ABSENT.pitch;
    // The label of a long bracket stays near the words in question, which are in view.
    const near = clamp((left + right) / 2, from - ABSENT.labelReach, to + ABSENT.labelReach);
    const x = left < near && near < right ? near : (left + right) / 2;
    const parts = runs.map((run) => this.extent(run)).sort((a, b) => a[0] - b[0]);
    const path = svgElement("path", { d: parts.map(([first, last]) => `M${first + 2} ${y - 6}v6H${last - 2}v-6`).join("") });
    const across = parts
      .slice(1)
      .map(([first], at) => svgElement("path", { class: "gap", d: `M${parts[at][1]} ${y}H${first}` }));
    const text = svgElement("text", { x, y, dy: ".35em" }, `no ${label}`);
    this.root.querySelector(".panel").append(svgElement("g", { class: `absent ${kind}` }, ...across, path, text));
  }

  /** Where the words and the marks of a step are in the window, its first word first. */
  boxesOf(step) {
    const parts = this.marked(step).map((part) => (part.matches(".arc") ? part : part.querySelector(".box")));
    return [...this.columns(step.spans[this.side]), ...parts].map((part) => part.getBoundingClientRect());
  }

  /** Keep the words in view, unless the step's own marks would then be cut off at the top. */
  revealHeight(step) {
    const { canvas } = this;
    canvas.scrollTop = canvas.scrollHeight;
    const tops = step ? this.boxesOf(step).map((box) => box.top) : [];
    const hidden = canvas.getBoundingClientRect().top + 10 - Math.min(...tops);
    if (hidden > 0) canvas.scrollTop -= hidden;
  }
}

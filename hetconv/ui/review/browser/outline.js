// The phrase tree as it is drawn, and what may be selected in it. Directions are 1 and -1 in word order.

class Outline {
  constructor(svg) {
    this.byNumber = new Map();
    for (const drawn of svg.querySelectorAll(".node")) {
      const [start, end] = spanOf(drawn);
      const parent = this.byNumber.get(Number(drawn.dataset.parent));
      const label = drawn.querySelector(".label").textContent;
      const node = { number: Number(drawn.dataset.node), drawn, start, end, label, parent, children: [] };
      node.isLeaf = drawn.matches(".tag");
      parent?.children.push(node);
      this.byNumber.set(node.number, node);
    }
    this.nodes = [...this.byNumber.values()];
    /** Words, empty elements and collapsed phrases, in order. */
    this.row = this.nodes.filter((node) => node.children.length === 0);
    this.phrases = this.nodes.filter((node) => !node.isLeaf);
  }

  /** A node, or the collapsed phrase that hides it. */
  numbered(number) {
    return this.byNumber.get(number) ?? this.nodes.findLast((node) => node.number < number) ?? this.nodes[0];
  }

  word(index) {
    return this.row.find((node) => within(index, [node.start, node.end]));
  }

  /** The node that something in either tree or in the running text stands for. */
  under(target) {
    const { node, word, start } = target?.closest?.(HOVERABLE)?.dataset ?? {};
    if (node !== undefined) return this.numbered(Number(node));
    return (word ?? start) === undefined ? undefined : this.word(Number(word ?? start));
  }

  /** The same node in this outline as `old` was in an earlier one. */
  counterpart(old) {
    const alike = this.nodes.filter((node) => node.start === old.start && node.end === old.end);
    const named = alike.filter((node) => node.label === old.label);
    const kind = alike.findLast((node) => node.isLeaf === old.isLeaf);
    return named.find((node) => node.number === old.number) ?? named[0] ?? kind;
  }

  around({ start, end }) {
    return this.nodes.findLast((node) => node.start <= start && end <= node.end);
  }

  /** The next word from a word, and the next phrase from a phrase. */
  beside(node, direction) {
    const after = direction > 0;
    const others = (node.isLeaf ? this.row : this.phrases).filter(
      (other) => other.number > node.number === after && !contains(node, other) && !contains(other, node),
    );
    if (after || node.isLeaf) return others.at(after ? 0 : -1);
    return lineage(others.at(-1)).findLast((other) => !contains(other, node));
  }

  /** The next sister, or else the next word outside the parent. */
  extension(node, direction) {
    const sister = node.parent?.children[node.parent.children.indexOf(node) + direction];
    return sister ?? this.beside(edgeOf(node, direction), direction);
  }

  /** The phrases that can take a run without a change in the order of the words. */
  destinations({ nodes, start, end }) {
    if (nodes.length === 0) return [];
    const [first] = nodes;
    return this.phrases.filter((phrase) => {
      if (phrase === first.parent || nodes.some((node) => contains(node, phrase))) return false;
      const holder = lineage(first.parent).find((node) => node.parent === phrase);
      if (holder) return holder.start === start || holder.end === end;
      return phrase.number < first.number ? phrase.end === start : phrase.start === end;
    });
  }
}

function lineage(node) {
  const nodes = [];
  for (; node; node = node.parent) nodes.push(node);
  return nodes;
}

function contains(outer, inner) {
  while (inner && inner.number > outer.number) inner = inner.parent;
  return inner === outer;
}

function edgeOf(node, direction) {
  while (node.children.length) node = node.children.at(direction > 0 ? -1 : 0);
  return node;
}

/**
 * Everything from `anchor` to `focus`. `nodes` are the sisters that make it up.
 * There are none if it cuts across phrases, and then only the parser can make a phrase of it.
 */
function selectionOf(anchor, focus = anchor) {
  const [first, last] = anchor.number <= focus.number ? [anchor, focus] : [focus, anchor];
  if (contains(first, last))
    return { anchor: first, focus: first, nodes: [first], start: first.start, end: first.end };
  const parent = lineage(first).find((node) => contains(node, last));
  const [from, to] = [first, last].map((end) => parent.children.findIndex((child) => contains(child, end)));
  const sisters = parent.children.slice(from, to + 1);
  const whole = sisters[0].start === first.start && sisters.at(-1).end === last.end;
  return { anchor, focus, nodes: whole ? sisters : [], start: first.start, end: last.end };
}

const runOf = ({ nodes }) => [nodes[0].number, nodes.at(-1).number];
const onlyPhrase = ({ nodes }) => (nodes.length === 1 && !nodes[0].isLeaf ? nodes[0] : undefined);
/** The words with the phrase's label, which is empty if they are not one phrase. */
const bracketOf = (selection) => [selection.start, selection.end, onlyPhrase(selection)?.label ?? ""];

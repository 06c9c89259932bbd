// The phrase tree as it is drawn, and the ways through it. Directions are 1 and -1 in word order.

class Outline {
  constructor(svg, { crossing, loosePunctuation }) {
    Object.assign(this, { mayCross: crossing, loose: loosePunctuation });
    this.byNumber = new Map();
    for (const drawn of svg.querySelectorAll(".node")) {
      const [start, end] = spanOf(drawn);
      const parent = this.byNumber.get(Number(drawn.dataset.parent));
      const label = drawn.querySelector(".label").textContent;
      const node = { number: Number(drawn.dataset.node), drawn, start, end, label, parent, children: [] };
      node.words = ownWords(drawn);
      node.isLeaf = drawn.matches(".tag");
      node.isVirtualRoot = drawn.matches(".wrapper");
      parent?.children.push(node);
      this.byNumber.set(node.number, node);
    }
    for (const drawn of svg.querySelectorAll(".edge"))
      this.byNumber.get(Number(drawn.dataset.node)).edge = drawn.querySelector(".label").textContent;
    this.nodes = [...this.byNumber.values()];
    /** Words, empty elements and collapsed phrases, in the sentence's order. */
    this.row = this.nodes.filter((node) => node.children.length === 0).sort((a, b) => a.start - b.start);
    this.phrases = this.nodes.filter((node) => !node.isLeaf);
  }

  /** A node, or the collapsed phrase that hides it. */
  numbered(number) {
    return this.byNumber.get(number) ?? this.nodes.findLast((node) => node.number < number) ?? this.nodes[0];
  }

  /** The nodes of a selection that the server has sent. */
  listed(sent) {
    const nodes = (sent.nodes ?? sent).map((number) => this.numbered(number));
    const [first, last] = nodes;
    const inRun = (node) => first.number <= node.number && node.number <= last.number;
    return sent.nodes || first === last ? nodes : (first.parent?.children ?? nodes).filter(inRun);
  }

  word(index) {
    return this.row.find((node) => node.words.includes(index));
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

  /** The narrowest node that is new, or that has other children than it had in an earlier outline. */
  changedSince(earlier) {
    const name = ({ label, edge, start, end }) => [label, edge, start, end].join(" ");
    const rule = (node) => [node, ...node.children].map(name).join("\n");
    const known = new Set(earlier.nodes.map(rule));
    return this.nodes.filter((node) => !known.has(rule(node))).sort((a, b) => a.words.length - b.words.length)[0];
  }

  around({ start, end, words }) {
    const holds = (node) => words.every((word) => node.words.includes(word));
    return this.nodes.findLast((node) => node.start <= start && end <= node.end && holds(node));
  }

  /** The next word from a word, and the next phrase from a phrase. */
  beside(node, direction) {
    if (node.isLeaf) return this.row[this.row.indexOf(node) + direction];
    const after = direction > 0;
    const others = this.phrases.filter(
      (other) => other.number > node.number === after && !contains(node, other) && !contains(other, node),
    );
    if (after) return others[0];
    return lineage(others.at(-1)).findLast((other) => !contains(other, node));
  }

  /** The next sister, or else the next word outside the parent. */
  extension(node, direction) {
    if (this.mayCross) {
      const way = this.wayTo(node, direction);
      const side = direction > 0 ? "start" : "end";
      return way.find((each) => each.parent === node.parent && each[side] === way[0][side]) ?? way[0];
    }
    const sister = node.parent?.children[node.parent.children.indexOf(node) + direction];
    return sister ?? this.beside(edgeOf(node, direction), direction);
  }

  /** The next word that is not in a node or passed over, and the phrases above it. */
  wayTo(node, direction, passed = []) {
    const ahead = this.row.filter(
      (other) => (other.start - node.start) * direction > 0 && !contains(node, other) && !passed.includes(other.start),
    );
    return lineage(ahead.at(direction > 0 ? 0 : -1));
  }

  /** The highest phrase that touches a selection on one side. */
  neighbour(selection, direction) {
    const { nodes } = selection;
    const possible = this.destinations(selection).filter((phrase) => !contains(phrase, nodes[0]));
    if (!this.mayCross) return possible.find((phrase) => Math.sign(phrase.number - nodes[0].number) === direction);
    const way = this.wayTo(nodes.at(direction > 0 ? -1 : 0), direction, this.loose);
    return possible.find((phrase) => way.includes(phrase));
  }

  /** The phrases that can take a selection. Unless branches may cross, they touch it. */
  destinations({ nodes, start, end }) {
    if (nodes.length === 0) return [];
    const [first] = nodes;
    return this.phrases.filter((phrase) => {
      if (nodes.every((node) => node.parent === phrase) || isAmong(phrase, nodes)) return false;
      if (this.mayCross) return true;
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

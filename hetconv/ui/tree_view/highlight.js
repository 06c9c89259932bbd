// Lights what the pointer is on, and what belongs to it, in both trees and in the running text.

const HOVERABLE = ".node, .arc, .column, .token";

const spanOf = (element) => [Number(element.dataset.start), Number(element.dataset.end)];
const isPhrase = (element) => element.matches(".node:not(.tag), .summary");
const within = (word, [start, end]) => start <= word && word < end;

function overlaps(element, [start, end]) {
  const [from, to] = spanOf(element);
  return from < end && start < to;
}

class Highlighter {
  constructor(root) {
    this.root = root;
  }

  all(selector) {
    return [...this.root.querySelectorAll(`:is(.canvas, .sentence) :is(${selector})`)];
  }

  /** `lit` is the thing itself wherever it is drawn, and `related` is what it is linked to. */
  show(target) {
    for (const element of this.all(".lit, .related")) element.classList.remove("lit", "related");
    if (!target) return;
    const { lit, related } = target.matches(".arc") ? this.forArc(target) : this.forSpan(target);
    for (const element of related) element.classList.add("related");
    // Sisters' branches overlap, and the last one drawn shows.
    for (const branch of this.all(".branch.related")) branch.parentNode.append(branch);
    for (const element of [target, ...lit]) element.classList.add("lit");
  }

  words(span) {
    return this.all(".column, .token, .node.tag").filter((element) => overlaps(element, span));
  }

  /** The phrases over a span, outermost first. */
  phrasesOver([start, end]) {
    return this.all(".node").filter((node) => within(start, spanOf(node)) && within(end - 1, spanOf(node)));
  }

  branchesAbove(nodes) {
    const numbers = new Set(nodes.map((node) => node.dataset.node));
    return this.all(".branch").filter((branch) => numbers.has(branch.dataset.node));
  }

  subtree(number) {
    const numbers = new Set([number]);
    // Parents come before their children.
    return this.all(".node").filter(({ dataset }) => numbers.has(dataset.parent) && numbers.add(dataset.node));
  }

  /** The curves at a node, with the nodes at their other ends. A wordless phrase stands for its element. */
  linksOf(target) {
    const own = Number(target.dataset.node);
    const numbers = target.matches(".phrase.wordless") ? [own, own + 1] : [own];
    return this.all(".link").flatMap((link) => {
      const ends = [link.dataset.anaphor, link.dataset.antecedent].map(Number);
      const nodes = () => ends.flatMap((end) => this.all(`.node[data-node="${end}"]`));
      return ends.some((end) => numbers.includes(end)) ? [link, ...nodes()] : [];
    });
  }

  /** A word or phrase: its words, the arcs that attach it, and the arcs and branches inside it. */
  forSpan(target) {
    const span = spanOf(target);
    const arcs = this.all(".arc").filter((arc) => within(Number(arc.dataset.word), span));
    const attaching = arcs.filter((arc) => !within(Number(arc.dataset.head), span));
    const lit = [...this.words(span), ...attaching];
    const links = this.linksOf(target);
    if (isPhrase(target)) {
      const inside = this.subtree(target.dataset.node);
      return { lit, related: [...arcs, ...links, ...inside, ...this.branchesAbove(inside)] };
    }
    const above = span[0] < span[1] ? this.phrasesOver(span) : [];
    return { lit, related: [...links, ...above, ...this.branchesAbove(above)] };
  }

  /** An arc: its two words, and the way from one to the other through the phrase tree. */
  forArc(arc) {
    const ends = [arc.dataset.word, arc.dataset.head ?? arc.dataset.word].map((at) => [+at, +at + 1]);
    const [fromWord, fromHead] = ends.map((span) => this.phrasesOver(span));
    const shared = fromWord.filter((node) => fromHead.includes(node));
    const way = [...fromWord, ...fromHead].filter((node) => !shared.includes(node));
    return {
      lit: [...ends.flatMap((span) => this.words(span)), ...shared.slice(-1)],
      related: [...way, ...this.branchesAbove(way)],
    };
  }
}

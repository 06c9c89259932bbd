// Lights what the pointer is on, and what belongs to it, in both trees and in the running text.

const HOVERABLE = ".node, .arc, .column, .token, .edge, .secondary, .resumed, .signpost.above";

const spanOf = (element) => [Number(element.dataset.start), Number(element.dataset.end)];
const isPhrase = (element) => element.matches(".node:not(.tag), .summary");
const within = (word, [start, end]) => start <= word && word < end;

/** The words of a node, column or token. Only a phrase that other words interrupt lists them. */
function ownWords(element) {
  const [start, end] = spanOf(element);
  return element.dataset.words?.split(" ").map(Number) ?? Array.from({ length: end - start }, (_, at) => start + at);
}

const holdsWord = (element, word) =>
  within(word, spanOf(element)) && (!element.dataset.words || ownWords(element).includes(word));

const holdsAny = (element, words) => words.some((word) => holdsWord(element, word));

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
    const { lit, related } = this.around(target);
    for (const element of related) element.classList.add("related");
    // Sisters' branches overlap, and the last one drawn shows.
    for (const branch of this.all(".branch.related")) branch.parentNode.append(branch);
    for (const element of [target, ...lit]) element.classList.add("lit");
  }

  around(target) {
    if (target.matches(".arc")) return this.forArc(target);
    if (target.matches(".secondary")) return { lit: [], related: [target, ...this.endsOf(target)] };
    if (!target.matches(".edge, .summary, .resumed, .signpost")) return this.forSpan(target);
    const [node] = this.all(`.node[data-node="${target.dataset.node}"]`);
    const { lit, related } = this.forSpan(node);
    return { lit: target.matches(".edge, .resumed, .signpost") ? [node, ...lit] : lit, related };
  }

  /** Where the words of a node are shown, without those in its gaps. */
  wordsOf(node) {
    const words = ownWords(node);
    return this.all(".column, .token, .node.tag").filter((element) => holdsAny(element, words));
  }

  endsOf({ dataset }) {
    const ends = [dataset.anaphor ?? dataset.node, dataset.antecedent ?? dataset.parent];
    return ends.flatMap((end) => this.all(`.node[data-node="${end}"]`));
  }

  words(span) {
    return this.all(".column, .token, .node.tag").filter((element) => overlaps(element, span));
  }

  /** The phrases over a span, outermost first. */
  phrasesOver([start, end]) {
    return this.all(".node").filter((node) => holdsWord(node, start) && holdsWord(node, end - 1));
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
    return this.all(".link, .secondary").flatMap((link) => {
      const { anaphor, antecedent, node, parent } = link.dataset;
      const isAtNode = [anaphor, antecedent, node, parent].some((end) => numbers.includes(Number(end)));
      return isAtNode ? [link, ...this.endsOf(link)] : [];
    });
  }

  /** A word or phrase: its words, the arcs that attach it, and the arcs and branches inside it. */
  forSpan(target) {
    const span = spanOf(target);
    const arcs = this.all(".arc").filter((arc) => holdsWord(target, Number(arc.dataset.word)));
    const attaching = arcs.filter((arc) => !holdsWord(target, Number(arc.dataset.head)));
    const lit = [...(target.dataset.words ? this.wordsOf(target) : this.words(span)), ...attaching];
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

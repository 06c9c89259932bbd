// What is selected: `nodes` in the tree's order, and their `words`, which lie from `start` to `end`.
//
// The arrows and Shift act on the part from `anchor` to `focus`. The `others` were added to that one by one.

const wordsFrom = (start, end) => Array.from({ length: end - start }, (_, offset) => start + offset);

function selectionOf(outline, anchor, focus, others) {
  const part = outline.mayCross && anchor !== focus ? wordsBetween(outline, anchor, focus) : sistersBetween(anchor, focus);
  return others.length ? { ...part, ...gathered([...others, ...part.nodes]), others } : { ...part, others };
}

/** There are no `nodes` if it cuts across phrases, and then only the parser can make a phrase of it. */
function sistersBetween(anchor, focus) {
  const [first, last] = anchor.number <= focus.number ? [anchor, focus] : [focus, anchor];
  if (contains(first, last)) return { anchor: first, focus: first, ...gathered([first]) };
  const parent = lineage(first).find((node) => contains(node, last));
  const [from, to] = [first, last].map((end) => parent.children.findIndex((child) => contains(child, end)));
  const sisters = parent.children.slice(from, to + 1);
  const [{ start }, { end }] = [first, last];
  const whole = sisters[0].start === start && sisters.at(-1).end === end;
  return { anchor, focus, nodes: whole ? sisters : [], start, end, words: wordsFrom(start, end) };
}

/** Where branches may cross, any words will do. Punctuation on the virtual root is passed over. */
function wordsBetween({ row, loose }, anchor, focus) {
  const [from, to] = [anchor.start, focus.start].sort((a, b) => a - b);
  const between = row.filter(({ start }) => from < start && start < to && !loose.includes(start));
  return { anchor, focus, ...gathered([anchor, focus, ...between]) };
}

/** A phrase stands for its children if all of them are chosen, along with something outside it. */
function gathered(chosen) {
  const all = new Set(chosen);
  const above = new Set(chosen.flatMap((node) => lineage(node.parent)));
  for (const phrase of [...above].sort((a, b) => b.number - a.number)) {
    const isWhole = phrase.children.every((child) => all.has(child));
    if (isWhole && !chosen.every((node) => contains(phrase, node))) all.add(phrase);
  }
  const nodes = [...all].filter((node) => !lineage(node.parent).some((phrase) => all.has(phrase)));
  nodes.sort((a, b) => a.number - b.number);
  const words = nodes.flatMap((node) => node.words).sort((a, b) => a - b);
  return { nodes, words, start: words[0] ?? nodes[0].start, end: (words.at(-1) ?? nodes[0].end - 1) + 1 };
}

/** The nodes but for one, which may lie inside one of them. */
function leavingOut(nodes, unwanted) {
  return nodes.flatMap((node) => {
    if (!contains(node, unwanted)) return contains(unwanted, node) ? [] : [node];
    const way = lineage(unwanted).filter((each) => each.number > node.number);
    return way.flatMap((each) => each.parent.children.filter((sister) => sister !== each));
  });
}

const isAmong = (node, nodes) => nodes.some((each) => contains(each, node));
const hasGap = ({ words, start, end }) => words.length < end - start;
const onlyPhrase = ({ nodes }) => (nodes.length === 1 && !nodes[0].isLeaf ? nodes[0] : undefined);

/** For the server: the first and last of some sisters in a row, or else every node. */
function runOf({ nodes }) {
  const sisters = nodes[0].parent?.children ?? nodes;
  const isRun = nodes.every((node, at) => node === sisters[sisters.indexOf(nodes[0]) + at]);
  return isRun ? [nodes[0].number, nodes.at(-1).number] : { nodes: nodes.map((node) => node.number) };
}

/** The span with the phrase's label, which is empty if it is not one phrase, and the words if they have a gap. */
function bracketOf(selection) {
  const { start, end, words } = selection;
  return [start, end, onlyPhrase(selection)?.label ?? "", ...(hasGap(selection) ? [words] : [])];
}

// The actions on edges: label one, and add, relabel or remove a secondary one.

const NO_EDGE = "--";

function nameOf({ data }, { isLeaf, label, start }) {
  return isLeaf ? `“${isolated(data.view.words[start])}”` : label;
}

/** The labels that the target gives to such a node in such a phrase come first. */
function askEdge(editor, selected) {
  const { nodes } = selected;
  const likely = new Map(editor.data.likelyEdges).get(nodes[0].number) ?? [];
  const name = `${nameOf(editor, nodes[0])}, now ${nodes[0].edge ?? NO_EDGE}`;
  editor.ask({
    title: `Edge label of ${nodes.length > 1 ? `${nodes.length} nodes` : name}`,
    choices: [...new Set([...likely, ...editor.data.scheme.edges, NO_EDGE])],
    answer: (label) => editor.send("set_edge", { run: runOf(selected), label }),
  });
}

/** The labels of a node's secondary edges, by the numbers of their parents. */
function secondaryOf({ data }, node) {
  return new Map(data.secondary.filter(([child]) => child === node.number).map(([, ...edge]) => edge));
}

/** As in "It is su of smain, also su of inf." In a tall tree, the labels themselves may be far off. */
function rolesOf(editor, node) {
  const { outline } = editor;
  const others = [...secondaryOf(editor, node)].map(([parent, label]) => [label, outline.numbered(parent)]);
  const roles = [[node.edge, node.parent], ...others].filter(([label, parent]) => label && parent);
  const said = roles.map(([label, parent]) => `${label} of ${parent.label || "the virtual root"}`);
  return said.length ? `It is ${said.join(", also ")}.` : "";
}

function pickSecondary(editor, { nodes: [child] }) {
  const [present] = secondaryOf(editor, child).keys();
  startPick(editor, {
    text: `Which phrase is a second parent of ${nameOf(editor, child)}?`,
    candidates: editor.outline.phrases.filter(
      (phrase) => !phrase.isVirtualRoot && phrase !== child.parent && !contains(child, phrase),
    ),
    cursor: editor.outline.byNumber.get(present),
    answer: (parent) => askSecondary(editor, child, parent),
  });
}

/** As with function tags, to choose the label that it has removes it. */
function askSecondary(editor, child, parent) {
  const { secondary, edges } = editor.data.scheme;
  const ticked = [secondaryOf(editor, child).get(parent.number) ?? []].flat();
  const usual = new Map(secondary).get(categoryOf(parent.label)) ?? [];
  const ends = { child: child.number, parent: parent.number };
  editor.ask({
    title: `Secondary edge from ${nameOf(editor, child)} to ${parent.label}`,
    choices: [...new Set([...ticked, ...usual, ...edges])].filter((label) => label !== NO_EDGE),
    ticked,
    answer: (label) =>
      ticked.includes(label)
        ? editor.send("remove_secondary", ends)
        : editor.send("add_secondary", { ...ends, label }),
  });
}

/** Ask about the edge label or the secondary edge that is drawn there. */
function askAboutEdge(editor, { dataset }) {
  const [child, parent] = [dataset.node, dataset.parent].map((at) => editor.outline.byNumber.get(Number(at)));
  if (!child) return;
  editor.selectAll([child]);
  if (parent) askSecondary(editor, child, parent);
  else if (!dataset.parent) askEdge(editor, editor.selection);
}

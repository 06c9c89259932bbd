// Moves the selection by keys: to a neighbour, over more nodes, and to the next mark.

function stepSelection(editor, way) {
  const from = editor.selection?.focus;
  const { nodes, row } = editor.outline;
  let to;
  if (way === "up") {
    const whole = editor.held.length ? from : editor.selection?.nodes.find((node) => contains(node, from));
    to = from ? (whole ?? from).parent : nodes[0];
    if (to && from) to.lastVisited = lineage(from).find((node) => node.parent === to);
  } else if (way === "down") {
    to = from ? (from.lastVisited ?? from.children[0]) : nodes[0];
  } else {
    to = from ? editor.outline.beside(from, editor.direction(way)) : row[0];
  }
  editor.select(to ?? from);
}

function extendSelection(editor, way) {
  if (!editor.selection) return stepSelection(editor, way);
  const { anchor, focus, others } = editor.selection;
  const to = editor.outline.extension(focus, editor.direction(way)) ?? focus;
  editor.select(anchor, contains(to, anchor) || contains(anchor, to) ? anchor : to, true, others);
}

function visitMarked(editor, direction) {
  const matching = (selector) => editor.outline.nodes.filter((node) => node.drawn.matches(selector));
  // A small target lacks many sound rules, so those come into it only when nothing else is marked.
  const likelyWrong = matching(".doubtful, .conflict, .dangling, [class*=unsure-], [class*=rule-]");
  const marked = likelyWrong.length ? likelyWrong : matching(".unusual");
  if (direction < 0) marked.reverse();
  const from = editor.selection?.focus.number ?? -direction * Infinity;
  if (marked.length) editor.select(marked.find((node) => (node.number - from) * direction > 0) ?? marked[0]);
  else editor.say("Nothing is marked in this tree.");
}

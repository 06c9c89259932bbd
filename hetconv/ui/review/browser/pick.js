// A pick: the annotator chooses one of the outlined nodes, such as a new parent or an antecedent.

/** Have the annotator choose one of `pick.candidates`, by pointer or by the arrow keys. */
function startPick(editor, pick) {
  editor.pick = pick;
  const choices = pick.dragging ? [] : [...(pick.extras ?? []), { key: "Escape", name: "Cancel" }];
  const buttons = choices.map(({ key, name }) => {
    const button = holding("button", "", name, keyCap(key));
    button.dataset.extra = key;
    return button;
  });
  const how = pick.dragging ? "Drop it on an outlined one." : "Click it, or use the arrows and Enter.";
  const text = pick.candidates.length ? how : "There is none to choose.";
  editor.part(".pick").replaceChildren(element("b", "", pick.text), element("span", "", text), ...buttons);
  editor.say("");
  const here = centreOf(editor.selection.focus.drawn);
  const distance = (node) => Math.hypot(centreOf(node.drawn).x - here.x, centreOf(node.drawn).y - here.y);
  const nearest = pick.candidates.toSorted((a, b) => distance(a) - distance(b))[0];
  pointAt(editor, pick.dragging ? undefined : pick.candidates.includes(pick.cursor) ? pick.cursor : nearest);
}

function pointAt(editor, node, reveal = true) {
  editor.pick.cursor = node;
  editor.paint();
  if (node && reveal) editor.view.camera.reveal(node.drawn);
}

function finishPick(editor, node, instead) {
  const { candidates, answer, whyNot } = editor.pick;
  if (node && !candidates.includes(node))
    return editor.say(whyNot?.(node) || "Choose one of the outlined nodes.", "refusal");
  editor.pick = null;
  editor.paint();
  if (instead) instead(node);
  else if (node) answer(node);
}

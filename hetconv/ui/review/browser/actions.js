// Everything that an annotator can do. The keys, the buttons and the list of keys all come from this table.
//
// `needs` names a test in NEEDS, and `run` gets the editor and the selection. An action with `only` is for
// schemes that have that, and elsewhere its letter may be a category's.

const NEEDS = {
  words: [(selected) => selected.start < selected.end, "Select some words or a phrase first."],
  word: [({ start, end }) => end === start + 1, "Select one word first."],
  neighbours: [(selected) => selected.start < selected.end && !hasGap(selected), "Select neighbouring words first."],
  node: [({ nodes }) => nodes.length === 1, "Select one word or phrase first."],
  any: [() => true, "Select some words or a phrase first."],
  sisters: [(selected) => selected.nodes.length > 0, "Select a node, or nodes with the same parent."],
  removable: [
    ({ nodes, start, end }) => nodes.some((node) => !node.isLeaf) || start === end,
    "Select a phrase or an empty element.",
  ],
  phrases: [({ nodes }) => nodes.length > 0 && nodes.every((node) => !node.isLeaf), "Select a phrase first."],
  doubtful: [(selected, editor) => editor.doubt !== undefined, "Select a doubtful node first. Space finds one."],
  indexable: [
    ({ nodes, start, end }) => nodes.length === 1 && (!nodes[0].isLeaf || start === end),
    "Select one phrase or empty element first.",
  ],
};

const command = (name) => (editor) => editor.send(name);
const edit = (name) => (editor, selected) => editor.send(name, { run: runOf(selected) });
const atDoubt = (name) => (editor, selected) => editor.send(name, { node: selected.nodes[0].number });
const step = (way) => (editor) => stepSelection(editor, way);
const panel = (name) => (editor) => editor.togglePanel(name);
const viewAction = (name) => (editor) => editor.view.actions[name]();

const withArcs = (run) => (editor, selected) =>
  editor.data.heads
    ? run(editor, selected)
    : editor.say("These sentences have no dependency trees.", "refusal");

const ACTIONS = {
  Select: {
    left: { keys: ["ArrowLeft"], text: "Word or phrase to the left", run: step("left") },
    right: { keys: ["ArrowRight"], text: "Word or phrase to the right", run: step("right") },
    up: { keys: ["ArrowUp"], text: "Parent", run: step("up") },
    down: { keys: ["ArrowDown"], text: "Child", run: step("down") },
    extendLeft: { keys: ["Shift+ArrowLeft"], text: "Extend to the left", run: (e) => extendSelection(e, "left") },
    extendRight: { keys: ["Shift+ArrowRight"], text: "Extend to the right", run: (e) => extendSelection(e, "right") },
    hold: {
      keys: ["A"],
      name: "Hold",
      text: "Hold it, and select more elsewhere",
      only: "crossing",
      needs: "sisters",
      run: (e) => e.hold(),
    },
    first: { keys: ["Home"], text: "First word", run: (e) => e.select(e.outline.row[0]) },
    last: { keys: ["End"], text: "Last word", run: (e) => e.select(e.outline.row.at(-1)) },
    nextMark: { keys: ["Space"], text: "Next doubt", run: (e) => visitMarked(e, 1) },
    previousMark: { keys: ["Shift+Space"], text: "Previous doubt", run: (e) => visitMarked(e, -1) },
    escape: { keys: ["Escape"], text: "Deselect, or close the panel", run: (e) => e.escape() },
  },
  Edit: {
    keep: { keys: [","], name: "Keep", text: "Keep what is doubtful", needs: "doubtful", run: atDoubt("keep") },
    drop: { keys: [";"], name: "Drop", text: "Drop what is doubtful", needs: "doubtful", run: atDoubt("drop") },
    wrap: { keys: ["W"], name: "Wrap", text: "Wrap in a new phrase", needs: "any", run: askWrap },
    unwrap: {
      keys: ["X", "Delete", "Backspace"],
      name: "Remove",
      text: "Unwrap, or delete an empty element",
      needs: "removable",
      run: (editor, selected) =>
        edit(selected.start < selected.end ? "unwrap" : "delete_empty")(editor, selected),
    },
    move: {
      keys: ["M"],
      name: "Move",
      text: "Move to another phrase",
      needs: "sisters",
      run: pickDestination,
    },
    moveLeft: {
      keys: ["Alt+ArrowLeft"],
      text: "Move into the left phrase",
      needs: "sisters",
      run: nudge("left"),
    },
    moveRight: {
      keys: ["Alt+ArrowRight"],
      text: "Move into the right phrase",
      needs: "sisters",
      run: nudge("right"),
    },
    moveUp: { keys: ["Alt+ArrowUp"], text: "Move out of its phrase", needs: "sisters", run: nudge("up") },
    label: {
      keys: ["L"],
      name: "Label",
      text: "Relabel, or change a word's tag",
      needs: "sisters",
      run: askLabel,
    },
    edge: { keys: ["D"], name: "Edge", text: "Label its edge", only: "edges", needs: "sisters", run: askEdge },
    secondary: {
      keys: ["Shift+D"],
      name: "Secondary",
      text: "Add or remove a secondary edge",
      only: "edges",
      needs: "node",
      run: pickSecondary,
    },
    function: {
      keys: ["F"],
      name: "Function",
      text: "Add or remove a function tag",
      needs: "phrases",
      run: askFunction,
    },
    empty: {
      keys: ["E"],
      name: "Empty",
      text: "Add an empty element before",
      needs: "sisters",
      run: askEmpty(false),
    },
    emptyAfter: {
      keys: ["Shift+E"],
      text: "Add an empty element after",
      needs: "sisters",
      run: askEmpty(true),
    },
    coindex: {
      keys: ["K"],
      name: "Coindex",
      text: "Coindex with another node",
      needs: "indexable",
      run: pickPartner,
    },
    unindex: { keys: ["Shift+K"], text: "Remove its index", needs: "sisters", run: edit("remove_index") },
  },
  Words: {
    split: { keys: ["|"], name: "Split", text: "Split the word", needs: "word", run: askSplit },
    join: {
      keys: ["_"],
      name: "Join",
      text: "Join the words, or it to the next",
      needs: "neighbours",
      run: joinWords,
    },
    lemma: { keys: ["Shift+M"], name: "Lemma", text: "Mend its lemma", needs: "word", run: askLemma },
  },
  "Parser and source": {
    require: {
      keys: ["R"],
      name: "Require",
      text: "Require a phrase here; redo the rest",
      needs: "words",
      run: (editor, selected) => editor.send("require", { bracket: bracketOf(selected) }),
    },
    forbid: {
      keys: ["Shift+X"],
      name: "Forbid",
      text: "Forbid this phrase; redo the rest",
      needs: "words",
      run: (editor, selected) => editor.send("forbid", { bracket: bracketOf(selected) }),
    },
    reparse: { keys: ["Shift+R"], text: "Redo the tree around your fixes", run: command("reparse") },
    head: {
      keys: ["Shift+H"],
      name: "Head",
      text: "Change its head in the source",
      needs: "words",
      run: withArcs(pickHead),
    },
    relation: {
      keys: ["Shift+L"],
      name: "Relation",
      text: "Change its source relation",
      needs: "words",
      run: withArcs(askRelation),
    },
  },
  Sentence: {
    accept: { keys: ["Enter"], name: "Accept", text: "Accept and go on", run: command("accept") },
    flag: { keys: ["!"], name: "Flag", text: "Flag with a note and go on", run: askNote },
    reject: { keys: ["#"], name: "Reject", text: "Reject and go on", run: command("reject") },
    reopen: { keys: ["Shift+Enter"], name: "Reopen", text: "Reopen", run: command("reopen") },
    previous: { keys: ["[", "PageUp"], text: "Previous in the queue", run: command("previous") },
    next: { keys: ["]", "PageDown"], text: "Next in the queue", run: command("next") },
    goTo: { keys: ["/"], text: "Go to a sentence by number", run: askSentence },
    back: { keys: ["{"], name: "Back", text: "Back to where you were", run: (e) => e.detour.goBack() },
    order: { keys: ["Shift+U"], text: "Change the queue's order", run: askOrder },
    undo: { keys: ["U", "Z", "Ctrl+Z"], name: "Undo", text: "Undo", run: command("undo") },
    redo: { keys: ["Y", "Ctrl+Y", "Ctrl+Shift+Z"], name: "Redo", text: "Redo", run: command("redo") },
    share: { keys: ["Ctrl+S"], text: "Copy a link, or download", run: askShare },
  },
  "Panels and view": {
    alternatives: {
      keys: ["O"],
      name: "Alternatives",
      text: "The parser's other trees",
      run: panel("alternatives"),
    },
    examples: {
      keys: ["G"],
      name: "Examples",
      text: "Similar phrases in the target",
      run: panel("examples"),
    },
    guidelines: {
      keys: ["Shift+G"],
      name: "Guidelines",
      text: "The team's guidelines",
      only: "guidelines",
      run: (editor) => editor.guidelines.toggle(),
    },
    fixes: { keys: ["Shift+F"], name: "Fixes", text: "Your fixes", run: panel("fixes") },
    text: { keys: ["T"], name: "Brackets", text: "Edit as bracket text", run: panel("text") },
    history: { keys: ["H"], name: "History", text: "History and others' versions", run: panel("history") },
    context: { keys: ['"'], name: "Context", text: "The sentences around, and their trees", run: panel("context") },
    exported: { keys: ["Shift+T"], name: "Exported tree", text: "The exported tree", run: panel("exported") },
    outline: {
      keys: ["Shift+O"],
      name: "Outline",
      text: "Switch between drawing and outline",
      run: (editor) => editor.toggleOutline(),
    },
    collapse: {
      keys: ["."],
      text: "Collapse or expand",
      needs: "phrases",
      run: (editor, selected) => editor.view.toggleCollapsed(selected.focus.drawn),
    },
    zoomIn: { keys: ["+", "="], text: "Zoom in", run: viewAction("zoomIn") },
    zoomOut: { keys: ["-"], text: "Zoom out", run: viewAction("zoomOut") },
    fit: { keys: ["0"], text: "Fit", run: viewAction("fit") },
    help: { keys: ["?"], name: "Keys", text: "Show these keys", run: (editor) => editor.toggleHelp() },
  },
};

const ACTION = Object.assign({}, ...Object.values(ACTIONS));
const ACTION_OF_KEY = new Map(
  Object.values(ACTION).flatMap((action) => action.keys.map((key) => [key, action])),
);

const isOffered = (action, scheme) => Boolean(action) && (!action.only || scheme.has[action.only]);

/** The name that ACTIONS has for a key. On a Hebrew or Russian layout, a letter goes by its place. */
function keyName({ key, code, shiftKey, altKey, ctrlKey, metaKey }) {
  const byPlace = /^Key.$/.test(code) && /^[^\0-\x7f]$/.test(key);
  const name = byPlace ? code.at(-1) : key === " " ? "Space" : key.length === 1 ? key.toUpperCase() : key;
  // A sign such as ? or [ is the same whatever had to be held to type it.
  if (/^[^A-Z]$/.test(name) && !metaKey && (!ctrlKey || altKey)) return name;
  return [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && "Shift", name]
    .filter(Boolean)
    .join("+");
}

/** A category's own key wraps in it, and with Shift relabels. */
function categoryAction(category, relabels) {
  if (!relabels) return { needs: "any", run: (editor, selected) => wrapIn(editor, selected, category) };
  const run = (editor, selected) =>
    editor.send("relabel", { run: runOf(selected), label: category, keep_functions: true });
  return { needs: "phrases", run };
}

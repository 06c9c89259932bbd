// The actions that ask for more before they send their command: a label to type, or a node to pick.

const categoryOf = (label) => label.match(/^.[^-=]*/)?.[0] ?? "";

/** Words that cut across phrases cannot just be wrapped, so the parser builds the tree around them. */
function wrapIn(editor, selected, label) {
  if (selected.nodes.length) editor.send("wrap", { run: runOf(selected), label });
  else editor.send("require", { bracket: [selected.start, selected.end, label] });
}

function askWrap(editor, selected) {
  const answer = (label) => wrapIn(editor, selected, label);
  editor.ask({ title: "Wrap in", choices: editor.data.scheme.labels, answer });
}

function askLabel(editor, selected) {
  const { labels, tags } = editor.data.scheme;
  const [title, choices, name] = selected.nodes[0].isLeaf
    ? ["Word tag", tags, "retag"]
    : ["Label", labels, "relabel"];
  editor.ask({ title, choices, answer: (label) => editor.send(name, { run: runOf(selected), label }) });
}

function askFunction(editor, selected) {
  const { label } = selected.nodes[0];
  const { functions } = editor.data.scheme;
  const ticked = label
    .split(/[-=]/)
    .slice(1)
    .filter((part) => !/^\d*$/.test(part));
  const usual = functions.find(([category]) => category === categoryOf(label))?.[1] ?? [];
  const choices = [...new Set([...ticked, ...usual, ...functions.flatMap(([, names]) => names)])];
  const answer = (name) => editor.send("function", { run: runOf(selected), label: name });
  editor.ask({ title: "Function tag", choices, ticked, answer });
}

function askEmpty(after) {
  return (editor, selected) => {
    const answer = (text) => {
      const [, label = "", name] = text.trim().match(/^(?:(\S+)\s+)?(.*)$/);
      editor.send("add_empty", { run: runOf(selected), element: name, label, after });
    };
    const title = `Empty element ${after ? "after" : "before"} it, as * or NP *`;
    const instead = {
      name: `Put it ${after ? "before" : "after"} instead`,
      run: () => askEmpty(!after)(editor, selected),
    };
    editor.ask({ title, choices: editor.data.scheme.empties, answer, instead });
  };
}

function askNote({ note }) {
  if (note.isOpen) note.save();
  else note.open();
}

function askSentence(editor) {
  const answer = (text) => editor.detour.goTo(text);
  editor.ask(
    { title: `Go to a sentence by its id, or its number up to ${editor.data.count}`, answer },
    editor.part(".place"),
  );
}

function askShare(editor) {
  const LINK = "Copy a link";
  const answer = (kind) => (kind === LINK ? copyLink(editor) : editor.send("download", { kind }));
  const choices = [LINK, ...editor.data.downloads];
  editor.ask({ title: "Link or download", choices, answer }, editor.part("[data-do=share]"));
}

function askOrder(editor) {
  const answer = (name) => editor.send("order", { name });
  editor.ask({ title: "Order", choices: editor.data.orders, answer }, editor.part("[data-do=order]"));
}

async function copyLink(editor) {
  const link = new URL(editor.data.link, location.href).href;
  try {
    await navigator.clipboard.writeText(link);
    editor.say(`Copied ${link}`);
  } catch {
    // Browsers keep the clipboard from pages that are served to a team without TLS.
    editor.ask({ title: "Copy this link", text: link, answer() {} }, editor.part("[data-do=share]"));
  }
}

function saveFile({ name, text }) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const moveTo = (editor, selected, phrase) =>
  editor.send("move", { run: runOf(selected), target: phrase.number });

const WOULD_CROSS = "That would change the order of the words or make branches cross, and this scheme's never do.";
/** It is not drawn while it has only one child. */
const VIRTUAL_ROOT = { number: 0 };
const mayGoToRoot = ({ data }, { nodes }) =>
  data.crossing && data.hasVirtualRoot && nodes.some((node) => node.parent && !node.parent.isVirtualRoot);

function destinationPick(editor, selected) {
  const toRoot = { key: "0", name: "To the virtual root", run: () => moveTo(editor, selected, VIRTUAL_ROOT) };
  const whyNot = (node) => {
    if (isAmong(node, selected.nodes)) return "";
    if (node.isLeaf) return "Nothing can go inside a word. Move it to a phrase.";
    return node === selected.nodes[0].parent ? "It is in that phrase already." : WOULD_CROSS;
  };
  return {
    text: "Move it to which phrase?",
    candidates: editor.outline.destinations(selected),
    answer: (phrase) => moveTo(editor, selected, phrase),
    extras: mayGoToRoot(editor, selected) ? [toRoot] : [],
    whyNot,
  };
}

function pickDestination(editor, selected) {
  const pick = destinationPick(editor, selected);
  if (pick.candidates.length || pick.extras.length) startPick(editor, pick);
  else if (editor.data.crossing) editor.say("No other phrase can take it.", "refusal");
  else editor.say(`It cannot move. ${WOULD_CROSS}`, "refusal");
}

/** Move one step: into the highest phrase that touches it on one side, or up to its grandparent. */
function nudge(way) {
  return (editor, selected) => {
    const { outline } = editor;
    const above = selected.nodes[0].parent?.parent;
    const target =
      way === "up"
        ? outline.destinations(selected).find((phrase) => phrase === above)
        : outline.neighbour(selected, editor.direction(way));
    if (target) moveTo(editor, selected, target);
    else if (way !== "up") editor.say(`No phrase touches it on the ${way}.`, "refusal");
    else if (mayGoToRoot(editor, selected)) moveTo(editor, selected, VIRTUAL_ROOT);
    else editor.say(above ? WOULD_CROSS : "It is as high in the tree as it can go.", "refusal");
  };
}

function pickPartner(editor, selected) {
  const [own] = selected.nodes;
  const send = (node, gapping) => editor.send("coindex", { one: own.number, other: node.number, gapping });
  startPick(editor, {
    text: "Coindex it with which node?",
    candidates: editor.outline.nodes.filter(
      (node) => node !== own && (!node.isLeaf || node.start === node.end),
    ),
    answer: (node) => send(node, false),
    extras: [
      { key: "=", name: "As a gap", run: (node) => node && send(node, true) },
      { key: "Shift+K", name: "Remove its index", run: () => editor.perform(ACTION.unindex) },
    ],
  });
}

/** The word of a selection that the rest of it hangs from in the source, counted from 0. */
function headWord({ heads }, { words }) {
  const depth = (word) => {
    let steps = 0;
    for (; heads[word]; word = heads[word] - 1) steps++;
    return steps;
  };
  return words.reduce((best, word) => (depth(word) < depth(best) ? word : best));
}

function headPick(editor, word) {
  const { heads, view } = editor.data;
  const hangsFromIt = (other) => {
    while (other >= 0 && other !== word) other = heads[other] - 1;
    return other === word;
  };
  const send = (head) => editor.send("fix_source", { word, head });
  return {
    text: `Which word does “${isolated(view.words[word])}” depend on?`,
    candidates: editor.outline.row.filter(
      (node) => node.isLeaf && node.start < node.end && !hangsFromIt(node.start),
    ),
    cursor: editor.outline.word(heads[word] - 1),
    answer: (node) => send(node.start + 1),
    extras: [{ key: "0", name: "Make it a root", run: () => send(0) }],
  };
}

function pickHead(editor, selected) {
  startPick(editor, headPick(editor, headWord(editor.data, selected)));
}

function askRelation(editor, selected) {
  const word = headWord(editor.data, selected);
  editor.ask({
    title: `Relation of “${isolated(editor.data.view.words[word])}”`,
    choices: editor.data.scheme.relations,
    answer: (relation) => editor.send("fix_source", { word, relation }),
  });
}

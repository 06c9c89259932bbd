// What surrounds the tree: the buttons, the sentence's place and status, the list of keys, and a stale save.

const KEY_SIGNS = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓", Escape: "Esc" };
const SAVE_STATES = { saved: "Saved", saving: "Saving…", disconnected: "Disconnected: your keys wait" };
const CUTS_ACROSS =
  "These words cut across phrases. Press R or a label's key, and the parser redoes the tree around them.";
const HOW_TO_BEGIN = "Click a word or a label to change it. Space goes to the next doubt, and Enter accepts the tree.";
const HOLDING = "What you select next is added to what is held. A holds that too, and Esc lets go of all.";

function keyCap(key) {
  const parts = key.length === 1 ? [key] : key.split("+");
  return element(
    "kbd",
    "",
    parts
      .map((part) => KEY_SIGNS[part] ?? part)
      .join(" ")
      .replace("Shift ", "⇧"),
  );
}

/** Give each button the name, key and explanation of its action. */
function labelButtons(root) {
  for (const button of root.querySelectorAll("[data-do]")) {
    const { name, keys, text } = ACTION[button.dataset.do];
    button.title = `${text} (${keyCap(keys[0]).textContent})`;
    button.ariaLabel ??= name ?? text;
    if (!button.hasChildNodes()) button.append(element("span", "", name), keyCap(keys[0]));
  }
}

/** The buttons and the list of keys, which depend on what the scheme has. */
function showScheme(root, scheme) {
  const { keys, has } = scheme;
  const shown = { hold: has.crossing, edge: has.edges, secondary: has.edges, function: has.functions };
  for (const [name, isShown] of Object.entries({ ...shown, empty: has.empties, coindex: has.empties }))
    root.querySelector(`[data-do=${name}]`).hidden = !isShown;
  const buttons = keys.map(([letter, category]) => {
    const button = holding("button", "", element("b", "", category), keyCap(letter));
    Object.assign(button, { ariaLabel: `Wrap in ${category}` });
    button.title = `Wrap in ${category} (${letter}), or with Shift relabel as ${category}`;
    button.dataset.category = category;
    return button;
  });
  root.querySelector(".categories").replaceChildren(...buttons);

  const row = (caps, text) =>
    holding("div", "row-of-keys", holding("dt", "", ...caps), element("dd", "", text));
  const section = (title, rows) =>
    holding("section", "", element("h3", "", title), holding("dl", "", ...rows));
  const sections = Object.entries(ACTIONS).map(([title, actions]) =>
    section(
      title,
      Object.values(actions)
        .filter((action) => isOffered(action, scheme))
        .map(({ keys: [key], text }) => row([keyCap(key)], text)),
    ),
  );
  sections.at(-1).lastChild.append(row([keyCap("1–9")], "Choose from the open panel"));
  const labels = keys.map(([letter, category]) => row([keyCap(letter)], category));
  sections.splice(2, 0, section("Wrap in; with ⇧, relabel as", labels));
  sections[2].className = "labels";
  const mouse = [
    ["Click", "Select; with Shift, extend"],
    ["Ctrl-click", "Add to the selection, or take out"],
    ["Drag", "A label moves, an arc gets a new head, and words are selected"],
    ["Right-click", "Move the selection there"],
    ["Double-click", `Collapse or expand${has.edges ? "; change an edge" : ""}`],
  ];
  sections.push(
    section(
      "Mouse",
      mouse.map(([gesture, text]) => row([gesture], text)),
    ),
  );
  root.querySelector(".help .columns").replaceChildren(...sections);
}

function showFrame(root, data) {
  const part = (selector) => root.querySelector(selector);
  part(".place").replaceChildren(element("b", "", `Sentence ${data.sentence}`));
  part(".place").title = `${data.id ? `${data.id}. ` : ""}Go to another sentence (/)`;
  Object.assign(part(".status"), { textContent: data.statusText, className: `status ${data.status}` });
  part(".queue").textContent = data.queue;
  part(".queue").title = `${data.queue}. Click to change the order (⇧U)`;
  part(".note").textContent = data.note;
  showNeighbours(root, data);
  for (const [name, possible] of Object.entries(data.possible))
    part(`[data-do=${name}]`).ariaDisabled = !possible;
  part(".group.source").hidden = !data.heads;
  part("[data-do=reopen]").hidden = !data.possible.reopen;
  for (const [name, count] of Object.entries(data.counts))
    part(`.tabs [data-do=${name}] span`).dataset.count = count || "";
  showStanding(part(".standing"), data.standing);
  showConflict(part(".stale"), data.conflict);
}

function showStanding(bar, standing) {
  bar.hidden = !standing;
  if (!standing) return;
  bar.querySelector("p").textContent = standing.text;
  const textContent = standing.way ?? "Settle on the Team page";
  Object.assign(bar.querySelector("a"), { textContent, href: standing.settle, hidden: !standing.settle });
  bar.querySelector(".group").hidden = !standing.differs;
}

function showConflict(dialog, conflict) {
  const appears = dialog.hidden && conflict;
  dialog.hidden = !conflict;
  for (const [side, version] of Object.entries(conflict ?? {})) {
    const holder = dialog.querySelector(`[data-side=${side}]`);
    holder.querySelector("p").textContent = readable(version.summary);
    holder.querySelector(".small-drawing").replaceWith(smallDrawing(version.drawing));
  }
  // Not on a button, where an Enter that was meant for the tree would choose.
  if (appears) dialog.focus();
}

/** Say what the marks on the selection mean, and tell a screen reader what is selected. */
function showRemarks(editor) {
  const { root, selection, held, data } = editor;
  const [only, another] = selection?.nodes ?? [];
  const marks = only && !another ? `${rolesOf(editor, only)} ${only.drawn.dataset.note ?? ""}`.trim() : "";
  const notes = held.length ? HOLDING : selection && !only ? CUTS_ACROSS : marks;
  root.querySelector(".remarks").textContent = root.querySelector(".remarks").title = readable(notes);
  root.querySelector(".remarks").dataset.advice = selection ? "" : HOW_TO_BEGIN;
  const said = selection ? [bracketOf(selection)[2], ...selection.words.map((at) => data.view.words[at])] : [];
  root.querySelector(".canvas").ariaDescription = said.join(" ");
}

function showDoubt(root, dropped) {
  root.querySelector(".settling").hidden = dropped === undefined;
  const drop = root.querySelector("[data-do=drop]");
  drop.hidden = !dropped;
  drop.firstChild.textContent = drop.ariaLabel = `Drop ${dropped}`;
}

function showSaveState({ root, channel, hasDraft }, state) {
  root.dataset.state = state;
  root.classList.toggle("drafting", hasDraft);
  const isLoading = state === "saving" && channel.pending?.command === "look";
  const text = state === "saved" && hasDraft ? "Text not saved" : SAVE_STATES[state];
  root.querySelector(".saved").textContent = isLoading ? "Loading…" : text;
}

// Says what the pointer is on. Corpus text only ever goes into textContent.

const TOOLTIP_GAP = 14;

function element(name, className, text = "") {
  return Object.assign(document.createElement(name), { className, textContent: text });
}

/** Keeps a right-to-left word from reordering the text around it. */
const isolated = (text) => `\u2068${text}\u2069`;

/** A message in which the quoted words keep their places, whichever way they are written. */
const readable = (message) =>
  message.replace(/“([^”]*[\u0590-\u08ff][^”]*)”/g, (_, quoted) => `“${isolated(quoted)}”`);

function describe(target, { words, details, expandBy = "Double-click" }) {
  const notes = readable(target.dataset.note ?? "").split("\n");
  if (target.matches(".arc")) {
    const { word, head } = target.dataset;
    const link = head === undefined ? "is a root" : `depends on ${isolated(words[head])}`;
    return [`${isolated(words[word])} ${link}`, ...notes];
  }
  if (target.matches(".collapsed, .summary")) {
    return [ownWords(target).map((at) => words[at]).join(" "), ...notes, `${expandBy} to expand.`];
  }
  if (target.matches(".secondary")) return [`Secondary edge ${isolated(target.textContent)}`, ...notes];
  if (target.matches(".resumed")) return ["The phrase goes on here, after a gap."];
  if (target.matches(".empty")) return ["An empty element"];
  if (target.matches(".word")) {
    const { word } = target.dataset;
    return [`${Number(word) + 1}. ${isolated(words[word])}`, details[word]];
  }
  return notes;
}

function showTooltip(tooltip, target, data, pointer) {
  const lines = target ? describe(target, data).filter(Boolean) : [];
  tooltip.hidden = lines.length === 0;
  if (tooltip.hidden) return;
  tooltip.replaceChildren(...lines.map((line) => element("div", "", line)));
  const frame = tooltip.parentElement.getBoundingClientRect();
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  // Above a phrase and below an arc, it covers the least of what is lit.
  const y = pointer.y - frame.top + (target.matches(".node") ? -height - TOOLTIP_GAP : TOOLTIP_GAP + 6);
  tooltip.style.left = `${clamp(pointer.x - frame.left + TOOLTIP_GAP, 0, frame.width - width - TOOLTIP_GAP)}px`;
  tooltip.style.top = `${clamp(y, 0, frame.height - height)}px`;
}

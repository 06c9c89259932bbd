// Underlines in the running text the words that the canvas shows, unless it shows them all.

function showWhereabouts({ canvas, svg, isIndented }, paragraph) {
  const frame = canvas.getBoundingClientRect();
  const isInView = (column) => {
    const { x, y } = centreOf(column);
    return isIndented ? frame.top <= y && y <= frame.top + canvas.clientHeight : frame.left <= x && x <= frame.right;
  };
  const columns = svg.querySelector(".node")?.parentNode ?? svg;
  const shown = new Set([...columns.querySelectorAll(".column")].filter(isInView).flatMap(ownWords));
  const tokens = [...paragraph.children];
  tokens.forEach((token, word) => token.classList.toggle("in-view", shown.size < tokens.length && shown.has(word)));
}

/** Scroll a long sentence's running text to one of its words. */
function revealToken(paragraph, word) {
  const [box, frame] = [paragraph.children[word], paragraph].map((each) => each?.getBoundingClientRect());
  if (box) paragraph.scrollTop += Math.min(box.top - frame.top, 0) || Math.max(box.bottom - frame.bottom, 0);
}

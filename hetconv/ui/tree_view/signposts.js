// Names a wide phrase at the edge of the canvas while its own label is panned out of sight.

const SIGNPOST_INSET = 10;

function showSignposts({ canvas, svg, scale }) {
  for (const signpost of svg.querySelectorAll(".signpost")) signpost.remove();
  const panel = svg.querySelector(".node")?.parentNode;
  if (!panel) return;
  const hidden = (canvas.getBoundingClientRect().left - panel.getScreenCTM().e) / scale;
  const [left, right] = [hidden, hidden + canvas.clientWidth / scale];

  const labelX = (node) => Number(node.querySelector(".label").getAttribute("x"));
  const childXs = {};
  for (const node of panel.querySelectorAll(".node")) (childXs[node.dataset.parent] ??= []).push(labelX(node));

  for (const phrase of panel.querySelectorAll(".phrase")) {
    const label = phrase.querySelector(".label");
    const [x, xs] = [labelX(phrase), childXs[phrase.dataset.node]];
    // Its branches must reach far enough into view to carry the name.
    const room = Number(phrase.querySelector(".box").getAttribute("width")) + 2 * SIGNPOST_INSET;
    const toRight = x > right && Math.min(...xs) < right - room;
    const toLeft = x < left && Math.max(...xs) > left + room;
    if (!toRight && !toLeft) continue;
    const signpost = label.cloneNode();
    signpost.textContent = toRight ? `${label.textContent} ›` : `‹ ${label.textContent}`;
    signpost.setAttribute("class", `signpost ${toRight ? "right" : "left"}`);
    signpost.setAttribute("x", toRight ? right - SIGNPOST_INSET : left + SIGNPOST_INSET);
    panel.append(signpost);
  }
}

// Names a wide phrase at the edge of the canvas while its own label is panned out of sight.

const SIGNPOST_INSET = 10;

function showSignposts({ canvas, svg, scale, isIndented }) {
  for (const signpost of svg.querySelectorAll(".signpost")) signpost.remove();
  const panel = svg.querySelector(".node")?.parentNode;
  if (!panel) return;
  if (isIndented) return showOpenPhrases(panel, (canvas.getBoundingClientRect().top - panel.getScreenCTM().f) / scale);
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

/** Along the top of an outline, each above its guide, the phrases that start higher up and go on below. */
function showOpenPhrases(panel, top) {
  const place = (node, name) => Number(node.querySelector(".box").getAttribute(name));
  const nodes = [...panel.querySelectorAll(".node")];
  const goingOn = new Set(nodes.filter((node) => place(node, "y") > top).map((node) => node.dataset.parent));
  const isMirrored = panel.matches(".rtl");
  const open = nodes.filter((node) => place(node, "y") < top && goingOn.has(node.dataset.node));
  if (open.length === 0) return;
  const band = panel.appendChild(panel.querySelector(".row").cloneNode());
  band.setAttribute("class", "signpost band");
  band.setAttribute("y", top);
  let free = -Infinity;
  for (const phrase of open) {
    const [x, width] = [place(phrase, "x"), place(phrase, "width")];
    // Where the indents are narrow, the names make way for each other.
    const own = isMirrored ? -x - width : x;
    const shift = Math.max(free - own, 0);
    free = own + shift + width + 2;
    const signpost = document.createElementNS(panel.namespaceURI, "g");
    signpost.append(...[".box", ".label"].map((part) => phrase.querySelector(part).cloneNode(true)));
    signpost.setAttribute("class", "signpost above");
    signpost.dataset.node = phrase.dataset.node;
    signpost.setAttribute("transform", `translate(${isMirrored ? -shift : shift} ${top + 1 - place(phrase, "y")})`);
    panel.append(signpost);
  }
}

// The HTML report. The address's fragment says what shows, so Back works and a sentence can be linked to.

const REPORT_ROWS = 100;
const report = JSON.parse(document.getElementById("data").textContent);
const browser = document.getElementById("sentences-view");
const inBrowser = (selector) => browser.querySelector(selector);
const pairView = new PairView(inBrowser(".pair"));
const shown = { key: null, index: 0, rows: REPORT_ROWS, fromBehind: false };

async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

function tableRow(cells) {
  const row = document.createElement("tr");
  for (const text of cells) Object.assign(row.insertCell(), { textContent: text, dir: "auto" });
  return row;
}

function openSentence(key, index = 0, fromBehind = false) {
  shown.fromBehind = fromBehind;
  location.hash = `sentences/${encodeURIComponent(key)}/${index}`;
}

function firstCounted(selection, steps) {
  const counted = new Set(selection.labels.map((pair) => JSON.stringify(pair)));
  const isCounted = (step) =>
    step.countedAs.includes(selection.error_type) ||
    step.labels.some((pair) => counted.has(JSON.stringify(pair)));
  return Math.max(steps.findIndex(isCounted), 0);
}

function listSentences({ sentences }, pairing) {
  const rows = sentences.slice(0, shown.rows).map((at, index) => {
    const { number, text, types } = report.sentences[at];
    const row = tableRow([number, text, [...new Set(types[pairing])].join(", ")]);
    row.dataset.index = index;
    row.tabIndex = 0;
    row.ariaCurrent = index === shown.index;
    return row;
  });
  inBrowser("tbody").replaceChildren(...rows);
  inBrowser(".more").hidden = rows.length === sentences.length;
}

async function showSentences() {
  const { key, index } = shown;
  const selection = report.selections[key];
  const pairing = inBrowser("select").selectedIndex;
  const [at, count] = [selection.sentences[index], selection.sentences.length];
  const [sentence, packed] = [report.sentences[at], report.drawn[at]];
  const neighbours = [index > 0, index + 1 < count];
  const place = sentence ? [`${index + 1} of ${count}`, `Sentence ${sentence.number}`, sentence.id] : ["None"];
  inBrowser("h2").textContent = selection.title;
  inBrowser(".place").textContent = place.filter(Boolean).join(" · ");
  browser.querySelectorAll("[data-move]").forEach((button, side) => (button.disabled = !neighbours[side]));
  inBrowser(".undrawn").hidden = !sentence || Boolean(packed);
  inBrowser(".pair").hidden = !packed;
  listSentences(selection, pairing);
  if (!packed) return;
  const pair = (await unpack(packed))[pairing];
  if (shown.key !== key || shown.index !== index) return;
  const first = shown.fromBehind ? pair.steps.length - 1 : firstCounted(selection, pair.steps);
  pairView.update({ ...pair, first, neighbours });
}

function route() {
  const [name, encoded, index] = location.hash.slice(1).split("/");
  const view = document.getElementById(`${name}-view`) ?? document.getElementById("figures-view");
  for (const main of document.querySelectorAll("main")) main.hidden = main !== view;
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = `${link.hash.slice(1).split("/")[0]}-view` === view.id;
  }
  if (name === "left-out" && !view.querySelector("tbody tr")) {
    for (const cells of report.leftOut) view.querySelector("tbody").append(tableRow(cells));
  }
  if (view !== browser) return;
  const wanted = decodeURIComponent(encoded);
  const key = Object.hasOwn(report.selections, wanted) ? wanted : "differing";
  if (key !== shown.key) inBrowser("select").selectedIndex = report.selections[key].pairing;
  Object.assign(shown, { key, index: Number(index) || 0 });
  window.scrollTo(0, 0);
  if (!browser.contains(document.activeElement)) document.activeElement.blur();
  showSentences();
}

function activate(target) {
  const { key, move, index } = target.closest("[data-key], [data-move], [data-index]")?.dataset ?? {};
  if (key) openSentence(key);
  else if (move) openSentence(shown.key, shown.index + Number(move));
  else if (index) openSentence(shown.key, index);
  else if (target.matches(".more")) {
    shown.rows *= 2;
    showSentences();
  }
}

inBrowser("select").append(...report.pairings.map((titles) => new Option(titles.join(" and "))));
inBrowser("select").hidden = report.pairings.length === 1;
inBrowser("select").addEventListener("change", showSentences);
document.querySelector('nav [href="#left-out"]').hidden = report.leftOut.length === 0;
pairView.onLeave = (direction) => openSentence(shown.key, shown.index + direction, direction < 0);
document.addEventListener("click", (event) => activate(event.target));
inBrowser("tbody").addEventListener("keydown", (event) => event.key === "Enter" && activate(event.target));
window.addEventListener("hashchange", route);
route();

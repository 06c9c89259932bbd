// A list of matches. The ticks and the chosen row live here and are sent whole, so no quick click is lost.

function cell(row, style, ...content) {
  const inner = document.createElement("div");
  inner.append(...content);
  Object.assign(row.insertCell(), { className: style }).append(inner);
}

function element(name, properties) {
  return Object.assign(document.createElement(name), properties);
}

function addRow(body, match, data) {
  const row = body.insertRow();
  row.dataset.id = match.id;
  row.classList.toggle("locked", match.locked);
  if (data.tickable) {
    const ticked = { checked: match.ticked && !match.locked, disabled: match.locked };
    const ariaLabel = `Change match ${match.id + 1}`;
    cell(row, "tick", element("input", { type: "checkbox", tabIndex: -1, ariaLabel, ...ticked }));
  }
  const link = match.link ? { href: match.link, title: "Open in Review", tabIndex: -1 } : {};
  cell(row, "number", element(match.link ? "a" : "span", { textContent: match.number, ...link }));
  cell(row, "label", match.label);
  cell(row, "before", element("bdi", { textContent: match.before }));
  const parts = match.parts.map((text, at) => (at % 2 ? ` ${text} ` : element("mark", { textContent: text })));
  cell(row, "after", ...parts, ` ${match.after}`);
  cell(row, "note", match.note);
  row.title = match.note;
  row.dir = match.rightToLeft ? "rtl" : "ltr";
}

export default function ({ data, parentElement, setStateValue, setTriggerValue }) {
  let list = parentElement.querySelector(".list");
  if (!list) {
    list = element("div", { className: "list", tabIndex: 0, role: "group", ariaLabel: "Matches" });
    parentElement.append(list);
  }
  const rows = () => [...list.querySelectorAll("tr")];
  const chosen = () => list.querySelector("tr[aria-current]");
  const choose = (row) => {
    chosen()?.removeAttribute("aria-current");
    row.setAttribute("aria-current", "true");
    const below = row.offsetTop + row.offsetHeight - list.clientHeight;
    list.scrollTop = Math.min(Math.max(list.scrollTop, below), row.offsetTop);
  };
  const send = () => {
    const boxes = [...list.querySelectorAll("input:enabled")];
    const ticks = boxes.map((box) => [Number(box.closest("tr").dataset.id), box.checked]);
    setStateValue("picks", { token: data.token, chosen: Number(chosen().dataset.id), ticks });
  };

  list.classList.toggle("short", data.short);
  list.classList.toggle("tickable", data.tickable);
  if (list.dataset.token !== data.token) {
    list.dataset.token = data.token;
    list.replaceChildren(element("table"));
  }
  // A running search only adds rows.
  for (const match of data.rows.slice(rows().length)) addRow(list.firstChild, match, data);
  if (!chosen()) choose(rows().find((row) => Number(row.dataset.id) === data.chosen) ?? rows()[0]);

  list.onclick = (event) => {
    const [row, link] = [event.target.closest("tr"), event.target.closest("a")];
    if (!row || (link && (event.ctrlKey || event.metaKey || event.shiftKey))) return;
    choose(row);
    if (!link) return send();
    event.preventDefault();
    setTriggerValue("opened", Number(row.dataset.id));
  };
  list.onkeydown = (event) => {
    const row = chosen();
    const actions = {
      ArrowDown: () => (row.nextSibling ?? row).click(),
      ArrowUp: () => (row.previousSibling ?? row).click(),
      " ": () => row.querySelector("input")?.click(),
      Enter: () => row.querySelector("a")?.click(),
    };
    if (!actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  };
}

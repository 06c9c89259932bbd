function fill(cell, text, style, link) {
  const content = document.createElement(link ? "a" : "span");
  content.textContent = text;
  content.dir = "auto";
  if (link) {
    content.href = link;
    // One stop for the Tab key in each row is enough.
    if (style !== "wide") content.tabIndex = -1;
  }
  if (cell.tagName === "TD") cell.title = text;
  cell.className = style;
  cell.append(content);
}

export default function ({ data, parentElement, setTriggerValue }) {
  const table = document.createElement("table");
  table.classList.toggle("wrap", data.wrap);
  const header = table.createTHead().insertRow();
  data.header.forEach((name, at) => {
    fill(header.appendChild(document.createElement("th")), name, data.styles[at]);
  });
  const body = table.createTBody();
  data.rows.forEach((cells, number) => {
    const row = body.insertRow();
    cells.forEach((text, at) => fill(row.insertCell(), text, data.styles[at], data.links[number]));
  });
  table.onclick = (event) => {
    const link = event.target.closest("a");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    setTriggerValue("opened", link.getAttribute("href"));
  };
  // Putting the same rows in again would take the focus from them.
  const shown = parentElement.querySelector("table");
  if (!shown) parentElement.append(table);
  else if (!shown.isEqualNode(table)) shown.replaceWith(table);
}

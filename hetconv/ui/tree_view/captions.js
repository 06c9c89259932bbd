// The running text above the drawing, and the legend below it.

function showSentence(paragraph, { words, rightToLeft }) {
  paragraph.dir = rightToLeft ? "rtl" : "ltr";
  paragraph.replaceChildren();
  words.forEach((word, index) => {
    const token = element("span", "token", word);
    Object.assign(token.dataset, { start: index, end: index + 1 });
    paragraph.append(token, " ");
  });
}

function showLegend(legend, kinds) {
  const entries = kinds.map((kind) => {
    const entry = element("button", `entry ${kind.css_class}`, kind.name);
    entry.title = `${kind.meaning} Click to go to the next one.`;
    entry.dataset.mark = kind.css_class;
    entry.prepend(element("span", "sign", kind.badge));
    return entry;
  });
  legend.replaceChildren(...entries);
}

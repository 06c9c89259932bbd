// The actions on words: split one, join several, and mend a lemma.

/** Each way to cut a word in two. First come its joins, and then the cuts that the target makes most often. */
function cutsOf(word, { affixes, joinMark, splitMark }) {
  const letters = [...new Intl.Segmenter().segment(word)].map(({ segment }) => segment);
  const isMark = (letter) => letter === joinMark || letter === splitMark;
  const cuts = [];
  for (let at = 1; at < letters.length; at++) {
    const isJoin = letters[at] === joinMark && at + 1 < letters.length;
    if (!isJoin && (isMark(letters[at]) || isMark(letters[at - 1]))) continue;
    const [left, right] = [letters.slice(0, at).join(""), letters.slice(at + isJoin).join("")];
    const ranks = [`${left}-`, `-${right}`].map((affix) => affixes.indexOf(affix.toLowerCase()));
    const rank = isJoin ? -1 : Math.min(affixes.length, ...ranks.filter((each) => each >= 0));
    cuts.push({ text: `${left} ${right}`, rank });
  }
  return cuts.sort((a, b) => a.rank - b.rank).map(({ text }) => text);
}

function askSplit(editor, { start: word }) {
  const form = editor.data.view.words[word];
  const choices = cutsOf(form, editor.data.scheme.spelling);
  if (!choices.length) return editor.say(`“${form}” is too short to split.`, "refusal");
  const answer = (text) => editor.send("split_word", { word, text });
  editor.ask({ title: `Split “${isolated(form)}” where?`, choices, answer });
}

function joinWords(editor, { start, end }) {
  editor.send("join_words", { start, end });
}

function askLemma(editor, { start: word }) {
  editor.ask({
    title: `Lemma of “${isolated(editor.data.view.words[word])}”`,
    text: editor.data.lemmas[word],
    answer: (lemma) => editor.send("set_lemma", { word, lemma }),
  });
}

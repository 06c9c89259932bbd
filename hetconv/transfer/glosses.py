"""Each word's best translation into the treebank's language, from a parallel text or from a table."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from hetconv.errors import FormatError, HetconvError, Problem
from hetconv.formats.files.source import Source, read_chunks, source_name
from hetconv.progress import SILENT, Progress
from hetconv.transfer.alignment import align
from hetconv.transfer.tokenising import tokenise

#: From words of the new language, in lower case, to words of the treebank's.
Glosses = Mapping[str, str]

_HEADER = "# word\tgloss"
#: Alignment takes time with the square of a sentence's length.
_MAX_WORDS = 100


def learn_glosses(
    old: Source, new: Source, *, encoding: str | None = None, progress: Progress = SILENT
) -> dict[str, str]:
    """Line by line, the raw text `new` translates `old`, which is in the treebank's language.

    The commonest words come first. Numbers and marks get no gloss.
    """
    pairs = _read_pairs(old, new, encoding, progress)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for (words, others), links in zip(pairs, align(pairs, progress), strict=True):
        shares = Counter(place for place, _ in links)
        for place, other in sorted(links):
            if words[place][0].isalpha() and others[other][0].isalpha():
                # A word's only link says more than one of several.
                counts[words[place]][others[other]] += 2 if shares[place] == 1 else 1
    if not counts:
        raise HetconvError(f"{source_name(old)} and {source_name(new)} have no words that could be aligned.")
    commonest = sorted(counts, key=lambda word: (-counts[word].total(), word))
    return {word: counts[word].most_common(1)[0][0] for word in commonest}


def _read_pairs(
    old: Source, new: Source, encoding: str | None, progress: Progress
) -> list[tuple[list[str], list[str]]]:
    """The words of each line of `new`, and of its translation."""
    old_lines, new_lines = read_lines(old, encoding), read_lines(new, encoding)
    if len(old_lines) != len(new_lines):
        raise HetconvError(
            f"The parallel texts differ in length: {source_name(old)} ends at line {len(old_lines):,}, and "
            f"{source_name(new)} at line {len(new_lines):,}. Each line must translate the same line "
            "of the other file."
        )
    lines = zip(new_lines, old_lines, strict=True)
    pairs = [(tokenise(first.lower()), tokenise(second.lower())) for first, second in lines]
    usable = [pair for pair in pairs if all(0 < len(words) <= _MAX_WORDS for words in pair)]
    if not usable:
        raise HetconvError(
            f"No line has 1 to {_MAX_WORDS} words in both {source_name(old)} and {source_name(new)}. "
            "Put each sentence on its own line."
        )
    if left_out := sum(map(any, pairs)) - len(usable):
        progress.warn(
            f"Left out {left_out:,} of the {len(pairs):,} pairs of lines, "
            f"for a side that is empty or has over {_MAX_WORDS} words."
        )
    return usable


def read_lines(source: Source, encoding: str | None) -> list[str]:
    text = "".join(read_chunks(source, encoding)).rstrip()
    if not text:
        raise FormatError([Problem(source_name(source), 0, "the file is empty")])
    return text.split("\n")


def format_glosses(glosses: Glosses) -> str:
    return "".join(f"{line}\n" for line in (_HEADER, *map("\t".join, glosses.items())))


def read_glosses(source: Source, *, encoding: str | None = None) -> dict[str, str]:
    """A table with a word and its gloss on each line. FormatError lists every faulty line."""
    name, problems = source_name(source), []
    glosses: dict[str, str] = {}
    first_lines: dict[str, int] = {}
    for number, line in enumerate(read_lines(source, encoding), 1):
        cells = [cell.strip() for cell in line.strip().split("\t" if "\t" in line else None)]
        if not any(cells) or line.startswith("#"):
            continue
        word = cells[0].lower()
        if len(cells) != 2:
            problems.append(Problem(name, number, "a line needs a word, a tab and the word's gloss"))
        elif glosses.setdefault(word, cells[1]) != cells[1]:
            problems.append(Problem(name, number, f"line {first_lines[word]} gives {word!r} another gloss"))
        else:
            first_lines.setdefault(word, number)
    if problems or not glosses:
        raise FormatError(problems or [Problem(name, 0, "the table has no glosses")])
    return glosses


def glossed(words: Sequence[str], glosses: Glosses) -> tuple[str, ...]:
    """A word without a gloss stays, and a capital is kept."""

    def gloss(word: str) -> str:
        found = glosses.get(word.lower(), word)
        return found[0].upper() + found[1:] if word[:1].isupper() else found

    return tuple(map(gloss, words))

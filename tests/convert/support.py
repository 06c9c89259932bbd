"""Changed copies of treebanks, and the promise that every conversion must keep."""

from dataclasses import replace

from hetconv import Progress, format_tree, score_brackets
from hetconv.formats.brackets.writer import parse_tree


class Notes(Progress):
    def __init__(self):
        self.notes = []

    def note(self, message):
        self.notes.append(message)

    def mention(self, text):
        return any(text in note for note in self.notes)


def without(source, *columns):
    return [replace(sentence, **dict.fromkeys(columns, ())) for sentence in source]


def renamed(source, column):
    """The same distinctions under names that no model has seen."""
    return [
        replace(sentence, **{column: tuple(f"x{value.lower()}" for value in getattr(sentence, column))})
        for sentence in source
    ]


def f1(gold, conversions, **options):
    return score_brackets(gold, [conversion.tree for conversion in conversions], **options).f1


def assert_well_formed(conversions, source, wrapper=""):
    assert [conversion.tree.words() for conversion in conversions] == [sentence.words for sentence in source]
    for conversion, sentence in zip(conversions, source, strict=True):
        tree = conversion.tree
        assert tree.wrapper == wrapper
        assert not tree.is_leaf
        assert "_" not in tree.tags()
        read_back = parse_tree(format_tree(tree))
        assert (read_back.wrapper, read_back.brackets()) == (wrapper, tree.brackets())
        assert len(read_back.words()) == len(sentence)
        assert conversion.sent_id == sentence.sent_id
        assert conversion.doubt >= 0
        assert conversion.agreement is None or 0 <= conversion.agreement <= 1
        assert len(conversion.confidence) == len(tree.brackets())
        assert all(0 <= probability <= 1 for probability in conversion.confidence)

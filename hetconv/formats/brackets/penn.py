"""Penn brackets as a format."""

import re
from collections.abc import Mapping

from hetconv.formats.brackets.reader import scan_brackets
from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.format import PHRASES, Format, Result, Writer
from hetconv.trees.labels import EMPTY_TAG
from hetconv.trees.phrase import Tree

_TREE_LINE = re.compile(r"\s*(?:<[^<>]*>\s*)*\((?:\s*$|[^()\s]+\s*$|[^()]*[()])")


class _PennWriter(Writer[Tree]):
    #: In a file with ID nodes and without the tag for empty elements, the words 0 and * are read as such.
    _has_doubtful_words = False

    def format(self, tree: Tree, tree_id: str) -> str:
        if self.options.ids:
            self._has_doubtful_words |= any(word.startswith(("0", "*")) for word in tree.words())
            phrases = (tree,) if tree.wrapper is None else tree.children
            tree = Tree("", (*phrases, Tree("ID", (), tree_id)))
        return format_tree(tree, pretty=self.options.pretty) + (
            "\n\n" if self.options.pretty or self.options.ids else "\n"
        )

    def format_result(self, result: Result[Tree], tree_id: str) -> str:
        # A result can give its line several times faster than it builds its tree.
        line = None if self.options.pretty or self.options.ids else getattr(result, "text", None)
        return f"{line}\n" if line else self.format(result.tree, tree_id)

    def comment(self, fields: Mapping[str, object], tree_id: str) -> str:
        named = f" sent_id={tree_id}" if tree_id else ""
        return f"# {' '.join(f'{key}={value}' for key, value in fields.items())}{named}\n"

    def footer(self) -> str:
        note = f"/*\nOnly leaves tagged {EMPTY_TAG} are empty elements.\n*/\n"
        return note if self._has_doubtful_words else ""


PENN = Format(
    name="penn",
    title="Penn brackets",
    kind=PHRASES,
    recognise=lambda lines: sum(bool(_TREE_LINE.match(line)) for line in lines),
    read=lambda file: scan_brackets(file.chunks, file.name),
    writer=_PennWriter,
    extensions=(".mrg",),
    holds=("ids", "function tags", "empty elements"),
    notes="any layout; also Chinese Treebank markup",
)

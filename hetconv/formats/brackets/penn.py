"""Penn brackets as a format."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from hetconv.formats import losses
from hetconv.formats.brackets.dialect import PENN_DIALECT, Brackets, Leaves, escape
from hetconv.formats.brackets.reader import read_brackets
from hetconv.formats.brackets.writer import format_spelt, format_tree
from hetconv.formats.entry import Entry
from hetconv.formats.format import PHRASES, Format, Result, Writer
from hetconv.trees.labels import EMPTY_TAG
from hetconv.trees.phrase import Tree

_TREE_LINE = re.compile(r"\s*(?:<[^<>]*>\s*)*\((?:\s*$|[^()\s]+\s*$|[^()]*[()])")


class _PennWriter(Writer[Tree]):
    #: In a file with ID nodes and without the tag for empty elements, the words 0 and * are read as such.
    _has_doubtful_words = False
    _count = 0

    @cached_property
    def _spelling(self) -> Brackets:
        dialect = self.dialect if isinstance(self.dialect, Brackets) else PENN_DIALECT
        return replace(dialect, indented=self.is_indented, id_nodes=dialect.id_nodes or self.options.ids)

    def can_hold(self, name: str) -> bool:
        dialect = self._spelling
        return {
            losses.IDS: bool(dialect.id_nodes or dialect.id_lines or dialect.metadata),
            losses.METADATA: bool(dialect.metadata),
            losses.LEMMAS: dialect.leaves in (Leaves.LEMMA_ITEM, Leaves.LEMMA_NODE),
            losses.ATTRIBUTES: dialect.leaves is Leaves.LEMMA_NODE,
            losses.SPACES: dialect.leaves not in (Leaves.PLAIN, Leaves.LEMMA_ITEM),
        }.get(name, False)

    def format(self, tree: Tree, tree_id: str) -> str:
        self._count += 1
        dialect, header = self._spelling, tree.attributes.header
        name = tree_id or header.id or str(self._count)
        id_line = (
            f"#{self._count} {escape(name)} {' '.join(' '.join(tree.words()).split())}\n"
            if dialect.id_lines
            else ""
        )
        if dialect.id_nodes:
            self._has_doubtful_words |= any(word.startswith(("0", "*")) for word in tree.words())
            tree = Tree("", (*_phrases(tree), Tree("ID", (), name)))
        if dialect.is_plain:
            text = format_tree(tree, pretty=dialect.indented)
        else:
            tree = tree.fold(dialect.spell)
            if metadata := dialect.spell_metadata(header, name):
                tree = Tree("", (*metadata, *_phrases(tree)))
            text = format_spelt(tree, pretty=dialect.indented)
        return id_line + text + ("\n\n" if dialect.indented or dialect.id_nodes else "\n")

    def write_entry(self, entry: Entry) -> None:
        if self._spelling.id_in(entry.before):
            # The file's own line is among the comments, with the text as it was before it was tokenised.
            self.output.write(entry.before + self.text(entry.content).partition("\n")[2] + entry.after)
        else:
            super().write_entry(entry)
        self._has_doubtful_words &= EMPTY_TAG not in entry.after

    def format_result(self, result: Result[Tree], tree_id: str) -> str:
        # A result can give its line several times faster than it builds its tree.
        line = getattr(result, "text", None) if self._spelling == PENN_DIALECT else None
        if not line or getattr(result, "_edges", None):
            return self.text(result.tree, tree_id)
        if (parts := getattr(result, "_parts", None)) and any(lemmas := parts[1]):
            self.losses[losses.LEMMAS] += sum(map(bool, lemmas))
        return f"{line}\n"

    def comment(self, fields: Mapping[str, object], tree_id: str) -> str:
        named = f" sent_id={tree_id}" if tree_id else ""
        return f"# {' '.join(f'{key}={value}' for key, value in fields.items())}{named}\n"

    def footer(self) -> str:
        note = f"/*\nOnly leaves tagged {EMPTY_TAG} are empty elements.\n*/\n"
        return note if self._has_doubtful_words else ""


def _phrases(tree: Tree) -> tuple[Tree, ...]:
    return (tree,) if tree.wrapper is None else tree.children


PENN = Format(
    name="penn",
    title="Penn brackets",
    kind=PHRASES,
    recognise=lambda lines: sum(bool(_TREE_LINE.match(line)) for line in lines),
    read=read_brackets,
    writer=_PennWriter,
    extensions=(".mrg",),
    notes="any layout; [dialects](#bracket-dialects) hold lemmas, ids and more",
)

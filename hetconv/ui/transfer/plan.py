"""What the user has chosen so far. Streamlit forgets the widgets of a step that is not shown."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any, TypeVar

import streamlit as st

from hetconv.formats.files.source import MemoryFile
from hetconv.normalising.normalise import Change, Proposal, normalise, propose_rewrites
from hetconv.normalising.tagsets.mapping import TAG_SETS, load_tag_set, map_tags
from hetconv.normalising.tagsets.space import TagSet
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.rewrites.catalogue import CONVENTIONS, REWRITES
from hetconv.workspace.corpus.normalised import normalised_file
from hetconv.workspace.wording import counted

_T = TypeVar("_T")


@dataclass(frozen=True, eq=False)
class Chosen:
    """A treebank that has been read."""

    name: str
    #: Where it is from, so that it is read once.
    origin: Hashable
    trees: Sequence[DependencyTree]
    #: The built-in tag set that fits it.
    tag_set: TagSet | None


@dataclass(frozen=True)
class Outcome:
    file: MemoryFile
    changes: tuple[Change, ...]
    unknown_tags: Sequence[str]


@dataclass
class Plan:
    neighbour: Chosen | None = None
    sample: Chosen | None = None
    #: The user's own tables, by the names of their files.
    tables: dict[str, TagSet] = field(default_factory=dict)
    table_files: dict[str, MemoryFile] = field(default_factory=dict)
    #: What the neighbour's tags are read as. None leaves the word classes to be estimated.
    tags_read: TagSet | None = None
    #: What they are written as. None keeps them.
    tags_written: TagSet | None = field(default_factory=lambda: load_tag_set("upos"))
    #: The rewrites that the user has ticked or unticked. The others are on if they are proposed.
    ticks: dict[str, bool] = field(default_factory=dict)
    #: What the project has of it, as far as this tab knows.
    kept: dict[str, object] = field(default_factory=dict)
    _results: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    def choose(self, side: str, chosen: Chosen | None) -> None:
        setattr(self, side, chosen)
        self.ticks.clear()
        if side == "neighbour":
            self.tags_read = chosen.tag_set if chosen else None

    def add_table(self, file: MemoryFile) -> TagSet:
        own = load_tag_set(file)
        self.tables[own.name], self.table_files[own.name] = own, file
        return own

    @property
    def trees(self) -> Sequence[DependencyTree]:
        return self.neighbour.trees if self.neighbour else ()

    @property
    def like(self) -> Sequence[DependencyTree]:
        return self.sample.trees if self.sample else ()

    def proposals(self) -> dict[str, Proposal]:
        def propose() -> dict[str, Proposal]:
            found = propose_rewrites(self.trees, self.like, tag_set=self.tags_read) if self.like else []
            return {proposal.name: proposal for proposal in found}

        return self.once("Comparing the styles…", (), propose)

    def rewrites(self) -> tuple[str, ...]:
        """The ticked ones, in the order in which they are applied."""
        proposed = self.proposals()
        return tuple(name for name in REWRITES if self.ticks.get(name, name in proposed))

    def tick(self, name: str, is_on: bool) -> None:
        """Only one rewrite of a convention can be on, since the others would undo it."""
        if is_on:
            alternatives = next(choices for choices in CONVENTIONS.values() if REWRITES[name] in choices)
            self.ticks |= {other.name: False for other in alternatives}
        self.ticks[name] = is_on

    def outcome(self) -> Outcome:
        rewrites = self.rewrites()
        return self.once("Rewriting…", (rewrites, self.tags_written), lambda: self._outcome(rewrites))

    def _outcome(self, rewrites: tuple[str, ...]) -> Outcome:
        result = normalise(self.trees, rewrites, tag_set=self.tags_read, like=self.like)
        trees, tags = result.trees, "as they were"
        if self.tags_read and self.tags_written:
            trees = map_tags(trees, self.tags_read, self.tags_written).sentences
            tags = f"{title_of(self.tags_read)} to {title_of(self.tags_written)}"
        stem = PurePath(self.neighbour.name if self.neighbour else "").stem.removesuffix(".normalised")
        summary = (
            f"{counted(len(trees), 'sentence')}. Tags: {tags}. Rewrites: {', '.join(rewrites) or 'none'}."
        )
        file = normalised_file(f"{stem}.normalised.conllu", summary, trees)
        return Outcome(file, result.changes, list(result.unknown_tags))

    def once(self, doing: str, choices: Hashable, work: Callable[[], _T]) -> _T:
        """The work's result, kept until the treebanks, the reading of their tags or the `choices` change."""
        key = self.neighbour, self.sample, self.tags_read, choices
        if doing not in self._results or self._results[doing][0] != key:
            with st.spinner(doing):
                self._results[doing] = key, work()
        result: _T = self._results[doing][1]
        return result


def title_of(tag_set: TagSet) -> str:
    return TAG_SETS.get(tag_set.name, tag_set.name)

"""Turns the arc between a function word and its content word, either way."""

from collections.abc import Callable
from dataclasses import dataclass

from hetconv.trees.rewrites.draft import ROOT, Draft, Rewrite, Role

#: The relation of a content word under its function word, as in SUD.
COMPLEMENT = "comp"
NOMINALS = frozenset({"NOUN", "PROPN", "ADJ", "NUM", "PRON", "SYM", "X"})
ANY_CONTENT = NOMINALS | {"VERB", "AUX", "ADV", "ADP", "DET", "PART", "SCONJ", "INTJ"}
_LIKELIEST = (Role.PREDICATE, Role.COMPLEMENT, Role.UNKNOWN)

#: Whether a word can be the content word of a function word.
Fits = Callable[[Draft, int, int], bool]


def follows_as_nominal(draft: Draft, function: int, word: int) -> bool:
    return word > function and draft.classes[word] in NOMINALS


def is_content(draft: Draft, _function: int, word: int) -> bool:
    return draft.classes[word] in ANY_CONTENT


@dataclass(frozen=True)
class Construction:
    function: str
    content: str
    #: The function word's relation under its content word, as in UD.
    relation: str
    is_function: Callable[[Draft, int], bool]
    fits: Fits
    #: Whether a dependent stays with the function word when that goes down.
    stays: Fits = lambda _draft, _function, _word: False
    #: Whether the function word, as the head, takes the subject and heads the clause.
    is_verbal: bool = False

    def rewrites(self) -> tuple[Rewrite, Rewrite]:
        """The one that makes the content word the head, and its opposite."""
        return (
            _rewrite(self.content, self.function, self._demote),
            _rewrite(self.function, self.content, self._promote),
        )

    def _content_below(self, draft: Draft, function: int) -> int | None:
        """Relations decide where they can. Then a noun wins, and the nearest word that follows."""
        found = [
            word
            for word in draft.children[function]
            if draft.role(word) in _LIKELIEST and self.fits(draft, function, word)
        ]
        return min(
            found,
            key=lambda word: (
                _LIKELIEST.index(draft.role(word)),
                word < function,
                draft.classes[word] in ("ADV", "PART", "ADP"),
                not self.is_verbal and draft.classes[word] == "ADJ",
                abs(word - function),
            ),
            default=None,
        )

    def _demote(self, draft: Draft, word: int) -> None:
        if not self.is_function(draft, word) or draft.role(word) is Role.FUNCTION:
            return
        if (content := self._content_below(draft, word)) is not None:
            moved = [
                child
                for child in draft.children[word]
                if not (draft.role(child) is Role.PART_OF_NAME and word < child < content)
                and not self.stays(draft, word, child)
            ]
            draft.swap(word, content, self.relation, moved)

    def _promote(self, draft: Draft, word: int) -> None:
        content = draft.heads[word]
        if content == ROOT or not self.is_function(draft, word) or not self.fits(draft, word, content):
            return
        if draft.role(word) is not Role.FUNCTION and (
            draft.role(word) not in (Role.UNKNOWN, Role.MODIFIER)
            or content < word
            or draft.dependents(word)
            or (draft.role(word) is Role.MODIFIER and draft.classes[content] == "VERB")
        ):
            return
        moved = [child for child in draft.children[content] if self._rises(draft, word, content, child)]
        draft.swap(content, word, COMPLEMENT, moved)

    def _rises(self, draft: Draft, function: int, content: int, word: int) -> bool:
        """Whether a dependent of the content word belongs to the whole that the function word will head."""
        role = draft.role(word)
        if role is Role.CONJUNCT:
            own = (self.is_function(draft, one) for one in (word, *draft.children[word]))
            return any(own) or (self.is_verbal and draft.has(word, "VerbForm=Fin"))
        if draft.classes[word] == "PUNCT" and word == len(draft.words) - 1:
            return True
        if role in (Role.COMPLEMENT, Role.PREDICATE, Role.PART_OF_NAME):
            return False
        if self.is_verbal and (role is Role.SUBJECT or draft.has(word, "Polarity=Neg")):
            return True
        return word < function < content or (role is Role.FUNCTION and content < function < word)


def _rewrite(head: str, dependent: str, step: Callable[[Draft, int], None]) -> Rewrite:
    name = f"{head}-heads-{dependent}".replace(" ", "-")
    return Rewrite(name, f"The {head} heads the {dependent}.", step)

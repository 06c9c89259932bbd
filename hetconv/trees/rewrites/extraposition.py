"""A clause that is put last, and the pronoun that stands in for it: "it is easy to read"."""

from hetconv.trees.rewrites.draft import ROOT, Draft, Rewrite, Role


def _on_predicate(draft: Draft, clause: int) -> None:
    pronoun = draft.heads[clause]
    if pronoun == ROOT or draft.classes[pronoun] != "PRON" or draft.role(clause) is not Role.COMPLEMENT:
        return
    predicate = draft.heads[pronoun]
    opens = (one for one in (clause, *draft.children[clause]) if one <= clause)
    is_clause = any(draft.classes[one] in ("SCONJ", "PART") for one in opens)
    if is_clause and draft.role(pronoun) is Role.SUBJECT and ROOT < predicate < clause and pronoun < clause:
        draft.attach(clause, predicate)


CLAUSE_ON_PREDICATE = Rewrite(
    "extraposed-on-predicate",
    "An extraposed clause hangs on the predicate, and not on the pronoun that stands in for it.",
    _on_predicate,
)

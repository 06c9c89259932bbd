"""Structures in a linguist's words."""

from hetconv.evaluate.styles.findings import WITH, WITHOUT
from hetconv.evaluate.styles.questions import Question
from hetconv.evaluate.styles.structures import Kind, Structure

#: Each kind's name, and how one of it is written alone and with a category.
_WORDS = {
    Kind.RULE: ("rule", "", "{category} → {parts}"),
    Kind.LABEL: ("label", "", "{category}"),
    Kind.TAG: ("tag", "", "{category}"),
    Kind.FUNCTION: ("function tag", "-{parts}", "{category}-{parts}"),
    Kind.EMPTY: ("empty element", "{parts}", "({category} {parts})"),
    Kind.EDGE: ("edge label", "{parts}", "{parts} on {category}"),
    Kind.SECONDARY: ("secondary edge", "{parts}", "{parts} on {category}"),
}
KIND_TITLES: dict[str, str] = {kind: f"{words[0].capitalize()}s" for kind, words in _WORDS.items()}


def name_of(structure: Structure) -> str:
    _, alone, with_category = _WORDS[structure.kind]
    template = with_category if structure.category else alone
    return template.format(category=structure.category, parts=" ".join(structure.parts))


def question_about(structure: Structure) -> Question:
    kind, category, parts = structure
    noun, among = _WORDS[kind][0], structure.among
    is_any = not category and not parts
    name = "" if is_any else name_of(structure)
    title = KIND_TITLES[kind] if is_any else f"{noun.capitalize()} {name}"
    thing = {Kind.LABEL: "phrase", Kind.TAG: "word", Kind.NODE: "node"}[among.kind]
    subject = f"the {among.category or thing}"
    if kind is Kind.RULE:
        children = f"{' '.join(parts)}, punctuation and empties aside"
        answers = f"{subject} consists of {children}", f"{subject} has other children"
    elif kind in (Kind.LABEL, Kind.TAG):
        answers = f"{subject} has the {noun} {category}", f"{subject} has another {noun}"
    elif is_any:
        answers = f"{subject} has some {noun}", f"{subject} has none"
    else:
        which = name if kind is Kind.EMPTY else parts[0]
        answers = f"{subject} has the {noun} {which}", f"{subject} does not have it"
    unit = f"{among.category} {thing}s".lstrip()
    return Question(kind.value, name, title, unit, dict(zip((WITH, WITHOUT), answers, strict=True)))

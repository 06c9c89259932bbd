"""Words for messages."""

from collections.abc import Iterable, Sequence


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quoted(words: Sequence[str], places: Iterable[int], most: int = 6) -> str:
    """The words at these places, with the middle left out if there are many, and … for each gap."""
    own = sorted(places)
    shown = own if len(own) <= most else [*own[: most - 3], *own[-2:]]
    return " ".join(
        "… " * (number > 0 and shown[number - 1] < at - 1) + words[at] for number, at in enumerate(shown)
    )


def unsettled_warning(count: int) -> str:
    return (
        f"{counted(count, 'sentence')} to settle: people's versions differ, or changed after an "
        "adjudication. Until then, the version that stood before is exported."
    )

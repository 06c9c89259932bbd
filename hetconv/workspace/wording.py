"""Words for messages."""


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def unsettled_warning(count: int) -> str:
    return (
        f"{counted(count, 'sentence')} to settle: people's versions differ, or changed after an "
        "adjudication. Until then, the version that stood before is exported."
    )

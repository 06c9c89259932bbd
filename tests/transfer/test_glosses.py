import pytest

from hetconv import FormatError, HetconvError, Sentence, learn_glosses, read_glosses
from hetconv.formats.files.source import MemoryFile
from hetconv.transfer.alignment import symmetrise
from hetconv.transfer.glosses import format_glosses, glossed
from hetconv.transfer.tokenising import tokenise, tokenised


def file(text, name="file.txt"):
    return MemoryFile(name, text.encode())


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("”Nej”, sa hon (igår).", "” Nej ” , sa hon ( igår ) ."),
        (
            "Det kostar t.ex. 1,50 kr, bl.a. i USA:s e-handel...",
            "Det kostar t.ex. 1,50 kr , bl.a. i USA:s e-handel ...",
        ),
        ("Se https://example.org/a?b=1, tack!", "Se https://example.org/a?b=1 , tack !"),
        ("ett,två -- MWP'er", "ett , två -- MWP'er"),
        ("मैं हिंदी बोलता हूँ।", "मैं हिंदी बोलता हूँ ।"),
    ],
)
def test_tokenising(line, words):
    assert tokenise(line) == words.split()


def test_only_raw_text_is_tokenised():
    raw = [Sentence(words=("Yes,", "it", "is."))]
    assert tokenised(raw)[0].words == ("Yes", ",", "it", "is", ".")
    for kept in Sentence(words=("Mr.", "Li", "'s", "dog", ".")), Sentence(words=("etc.",), xpos=("FW",)):
        assert tokenised([kept]) == [kept]


def test_symmetrising_grows_neighbours_and_joins_only_free_words():
    both, neighbour, free, taken = {(0, 0), (1, 1)}, (1, 2), (5, 7), (0, 4)
    assert symmetrise(both | {free}, both | {neighbour, taken}) == both | {neighbour, free}


def test_glosses_are_learnt_from_raw_text_despite_other_spelling_and_order(sample, log):
    def disguised(word):
        return "".join(chr(ord(letter) - ord("a") + ord("а")) for letter in word)

    lines = [
        [word.lower() for word in one.words if word.isascii() and word.isalpha()] for one in sample.source
    ]
    old = "".join(" ".join(words).capitalize() + ".\n" for words in lines)
    new = "".join(" ".join(map(disguised, [*words[1::-1], *words[2:]])) + "!\n" for words in lines)
    glosses = learn_glosses(file("Alone.\n" + old), file("\n" + new + "\n\n"), progress=log)

    assert next(iter(glosses.items())) == (disguised("the"), "the")
    right = sum(word == disguised(gloss) for word, gloss in glosses.items())
    assert right > 0.8 * len({word for words in lines for word in words})
    assert "!" not in glosses
    assert log.notes[0].startswith("Left out 1 of the")
    assert read_glosses(file(format_glosses(glosses))) == glosses


def test_texts_of_unequal_length_are_refused():
    with pytest.raises(HetconvError, match=r"da\.txt ends at line 2, and sv\.txt at line 1"):
        learn_glosses(file("Ja.\nNej.\n", "da.txt"), file("Ja.\n", "sv.txt"))


def test_an_edited_table_is_read_and_keeps_capitals():
    glosses = read_glosses(file("# mine\nOch\tog\n\ninte  ikke\nidag\ti dag\t\n"))
    assert glossed(["Och", "inte", "idag", "Ö"], glosses) == ("Og", "ikke", "i dag", "Ö")


def test_every_faulty_line_of_a_table_is_named():
    with pytest.raises(FormatError) as raised:
        read_glosses(file("och\tog\ninte\t\noch\teller\noch\tog\n"))
    assert str(raised.value).splitlines() == [
        "file.txt:2: a line needs a word, a tab and the word's gloss",
        "file.txt:3: line 1 gives 'och' another gloss",
    ]

import json

import pytest

from hetconv import FormatError, HetconvError, read_dependencies, read_sentences
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.head_table import read_head_table
from hetconv.formats.sentences import iter_sentences


def read(content, **options):
    return read_sentences(MemoryFile("f", content.encode()), **options)


@pytest.mark.parametrize(
    "content",
    [
        "The dog barks .\n\nIt rains\n",
        "Hello there .\nGood .\n( loud laughter )\n",
        "It costs 5 .\nToo much\nI will not buy it .\n",
        "# is a sign .\nand/or in_between are words too\n",
        "( see ( a ) ) , he said .\nYes .\n",
        "Học_sinh học sinh_học .\n",
        "One\nTwo\nThree\n",
    ],
)
def test_tokenised_text_keeps_every_word(content):
    sentences = read(content)
    assert [one.words for one in sentences] == [tuple(line.split()) for line in content.split("\n") if line]
    assert {tag for one in sentences for tag in one.tags} == {"_"}


@pytest.mark.parametrize("mark", "/_")
def test_the_tag_follows_the_last_separator(mark):
    words, tags = ("(", "1/2", "a_b", "/", "_", "10\u00a0000"), ("-LRB-", "CD", "NN", "SYM", "SYM", "CD")
    [sentence] = read("\ufeff" + "\u3000".join(map(mark.join, zip(words, tags, strict=True))) + "\r\n")
    assert (sentence.words, sentence.xpos) == (words, tags)


def test_every_line_with_an_untagged_word_is_named_unless_the_kind_is_forced():
    content = "a/X b/X c/X d/X\n\ne/X f g/X\nh/X i/\n"
    with pytest.raises(FormatError) as caught:
        read(content)
    assert [problem.line for problem in caught.value.problems] == [3, 4]
    assert read(content, text="tokens")[1].words == ("e/X", "f", "g/X")
    with pytest.raises(FormatError, match="'a' is not word/TAG"):
        read("a b c\n", text="tagged")
    with pytest.raises(HetconvError, match="tokens or tagged"):
        read("a\n", text="raw")


def test_text_that_passes_for_a_treebank_says_how_to_force_it():
    with pytest.raises(FormatError, match="--text tokens"):
        read("It costs 5 .\n")
    assert read("It costs 5 .\n", text="tokens")[0].words == ("It", "costs", "5", ".")


def test_treebanks_give_their_words_tags_and_ids(sample, inputs):
    assert read_sentences(sample.folder / "source.conllu") == list(sample.source)
    assert read_sentences(inputs / "malt.dp") == read_dependencies(inputs / "malt.dp")
    assert len(read_sentences(inputs / "unparsed.conllu")[0]) > 1
    [sentence] = read("<S ID=7>\n(S (NP (-NONE- *)) (VP (VB Go) (RB home)))\n")
    assert (sentence.words, sentence.xpos, sentence.sent_id) == (("Go", "home"), ("VB", "RB"), "7")


@pytest.mark.parametrize(
    "name", ["cycle.conllu", "head-out-of-range.conllu", "short-row.conllu", "truncated.mrg", "unclosed.mrg"]
)
def test_a_broken_treebank_gives_the_problems_that_check_gives(hetconv, inputs, name):
    expected = json.loads(hetconv("check", inputs / name, "--json").stdout)["problems"]
    with pytest.raises(FormatError) as caught:
        read_sentences(inputs / name)
    assert [{"line": one.line, "message": one.message} for one in caught.value.problems] == expected


@pytest.mark.parametrize(
    "content",
    [
        "",
        "1\tThe\tthe\n2\tdog\tdog\n",
        "1 The the DT\n2 dog dog NN\n3 barks bark VBZ\n",
        "The\tDT\ndog\tNN\n",
        "The DT\ndog NN\nbarks VBZ\n\nIt PRP\nrains VBZ\n. .\n",
        "# sent_id = 1\nThe dog barks\n",
        "S (NP (DT The) (NN dog)) (VP (VBZ barks\n",
        '<corpus>\n<t word="dog"/>\n</corpus>\n',
        '{"words": ["dog"]}\n',
        "word " * 2001,
    ],
    ids=lambda content: content[:20],
)
def test_what_is_not_a_sentence_a_line_is_never_read_as_text(content):
    with pytest.raises(FormatError):
        read(content)


def test_text_is_streamed_and_lines_are_counted_across_chunks():
    content = ("long" * 100 + "/NN\n") * 3000 + "bare\n"
    sentences = iter_sentences(MemoryFile("f", content.encode()))
    assert next(sentences).xpos == ("NN",)
    with pytest.raises(FormatError, match="f:3001: 'bare'"):
        list(sentences)


def test_a_head_table_is_a_built_in_name_or_a_checked_file():
    assert read_head_table("chinese") == "chinese"
    assert read_head_table(MemoryFile("t", "NP right\r\n".encode("utf-16"))) == "NP right\n"
    with pytest.raises(FormatError, match="t:2: "):
        read_head_table(MemoryFile("t", b"NP right\nVP up\n"))
    with pytest.raises(FormatError, match="english and chinese"):
        read_head_table("englsh")


@pytest.mark.parametrize(
    "text", ["<s> Rain fell . </s>\n", "<s>Rain/NN fell/VBD ./.</s>\n", '<s id="1">\nRain fell .\n</s>\n']
)
def test_the_marks_around_a_sentence_are_no_words(text):
    assert [sentence.words for sentence in read(text * 2)] == [("Rain", "fell", ".")] * 2

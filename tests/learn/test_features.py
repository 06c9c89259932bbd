from collections import Counter

import numpy as np
import pytest

from hetconv.errors import ModelError
from hetconv.learn.feature_index import UNKNOWN, FeatureIndex, frequent_keys
from hetconv.learn.features import ABSENT, NONE, feature_keys, hash_text, make_items, split_templates

RNG = np.random.default_rng(0)
# More items than the kernel's block, and no multiple of it.
ITEMS = make_items(
    at=RNG.integers(2, 18, 203, np.int32),
    head=RNG.integers(0, 18, 203, np.int32),
    size=RNG.integers(-2, 3, 203, np.int32),
    inside=RNG.integers(0, 6, (203, 3), np.int32),
)
TAG, WORD = (np.array([0, *(hash_text(str(n)) for n in RNG.integers(0, 4, 19))], np.int32) for _ in range(2))
TABLE = {"tag": TAG, "word": WORD}


def assert_same_partition(keys, values):
    keys = list(keys)
    assert len(set(zip(keys, values, strict=True))) == len(set(keys)) == len(set(values)) > 1


@pytest.mark.parametrize(
    ("template", "value"),
    [
        ("size", lambda item: item["size"]),
        ("at.tag", lambda item: TAG[item["at"]]),
        ("at-2.tag at+1.word", lambda item: (TAG[item["at"] - 2], WORD[item["at"] + 1])),
        ("at.tag head.tag size", lambda item: (TAG[item["at"]], TAG[item["head"]], item["size"])),
    ],
)
def test_items_share_a_key_exactly_when_they_share_the_templates_values(template, value):
    keys = feature_keys(("head.word", template), ITEMS, TABLE)[:, 1]
    assert_same_partition(keys, [value(item) for item in ITEMS])


def test_an_array_field_gives_one_feature_per_filled_place_whatever_the_place():
    keys = feature_keys(("inside*.tag size",), ITEMS, TABLE)
    filled = ITEMS["inside"] != NONE
    assert ((keys != ABSENT) == filled).all()
    sizes = np.broadcast_to(ITEMS["size"][:, None], filled.shape)
    assert_same_partition(keys[filled], list(zip(TAG[ITEMS["inside"]][filled], sizes[filled], strict=True)))


def test_templates_with_the_same_values_have_different_keys():
    keys = feature_keys(("at.tag", "head.tag"), ITEMS, TABLE)
    assert set(keys[:, 0]).isdisjoint(keys[:, 1])


def test_a_key_depends_on_neither_the_other_items_nor_the_other_templates():
    alone = feature_keys(("at.tag size",), ITEMS[70::3], TABLE)
    assert (alone[:, 0] == feature_keys(("head.word", "at.tag size"), ITEMS, TABLE)[70::3, 1]).all()
    assert feature_keys(("at.tag",), ITEMS[:0], TABLE).shape == (0, 1)


def test_an_offset_past_the_table_reads_its_edge():
    keys = feature_keys(("at-9.tag at+9.tag",), make_items(at=np.arange(3, dtype=np.int32)), {"tag": TAG[:3]})
    assert len(set(keys[:, 0])) == 1


def test_keys_never_change_because_saved_models_hold_them():
    table = {"word": np.array([0, hash_text("naïve")], np.int32)}
    items = make_items(at=np.array([1], np.int32), size=np.array([-3], np.int32))
    assert feature_keys(("at.word size",), items, table).tolist() == [[501324955]]


@pytest.mark.parametrize("templates", [("nope",), ("at.nope",), ("at..tag",), ("",), ("size " * 7,), ()])
def test_unknown_templates_are_a_model_error(templates):
    with pytest.raises(ModelError):
        feature_keys(templates, ITEMS, TABLE)


def test_templates_are_split_at_lines_and_semicolons_without_comments():
    assert split_templates("\n a.b   c; d # e; f\n\n g;") == ("a.b c", "d", "g")


@pytest.mark.parametrize("min_count", [1, 3])
def test_frequent_keys_are_counted_over_all_batches_commonest_first(min_count):
    # Keys that differ only in their high bits all want the same slot.
    batches = list(np.random.default_rng(1).integers(0, 60, (3, 10, 5), np.uint32) << np.uint32(24))
    counts = Counter(np.ravel(batches).tolist())
    expected = [key for key in counts if key != ABSENT and counts[key] >= min_count]
    assert frequent_keys(batches, min_count).tolist() == sorted(expected, key=lambda key: (-counts[key], key))


def test_counts_stay_right_when_the_table_has_to_grow():
    keys = np.arange(1, 600_001, dtype=np.uint32) * np.uint32(2654435761)
    assert frequent_keys([keys[:50], keys], 2).tolist() == sorted(keys[:50].tolist())


@pytest.mark.parametrize("count", [0, 1, 2, 100])
def test_the_index_numbers_its_keys_and_no_others(count):
    # These collide in the last slot, so probing wraps around.
    keys = (np.arange(count + 5, dtype=np.uint32) << np.uint32(16)) + np.uint32(0xFFFF)
    numbers = FeatureIndex(keys[:count]).numbers(np.append(keys, np.uint32(ABSENT)))
    assert numbers.tolist() == [*range(count), *[UNKNOWN] * 6]

"""Released model files hold these names. Add to stored_names.json, and never change what is in it."""

import dataclasses
import io
import json
import re
import sys
import typing
import zipfile
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pytest

from hetconv import (
    Converter,
    DependencyConverter,
    DependencyParser,
    ModelError,
    PhraseParser,
    TransferredParser,
)
from hetconv.learn import model_file
from hetconv.learn.kernels import Ints
from hetconv.learn.model_file import StoredModel, stored_fields

PINNED = Path(__file__).with_name("stored_names.json")


def schema():
    """Each dataclass is named by the place where it first occurs, so that classes may be renamed."""
    places, parts = {}, {}

    def describe(hint, place):
        arguments = typing.get_args(hint)
        if dataclasses.is_dataclass(hint):
            if hint not in places:
                places[hint] = place
                parts[place] = " ".join(
                    f"{name}:{describe(one.hint, f'{place}/{name}')}" + f"@{one.since}" * (one.since > 1)
                    for name, one in stored_fields(hint).items()
                )
            return f"<{places[hint]}>"
        if type(None) in arguments:
            return describe(arguments[0], place) + "?"
        if ... in arguments:
            return f"[{describe(arguments[0], place)}]"
        if arguments:
            return np.dtype((typing.get_args(arguments[-1]) or arguments)[0]).name + "-array"
        return hint.__name__

    for model in (Converter, PhraseParser, DependencyParser, DependencyConverter, TransferredParser):
        describe(model, model._kind)
    return dict(sorted(parts.items()))


def feature_names():
    """The fields and columns that templates name. A model's own templates are looked up by them."""
    return {
        name
        for module_name, module in list(sys.modules.items())
        if module_name.startswith("hetconv.parsers.")
        for constant, value in vars(module).items()
        if constant.isupper() and isinstance(value, tuple) and "split_templates" in vars(module)
        for template in value
        if isinstance(template, str)
        for name in re.findall(r"[a-z][\w@]*", template)
    }


def test_the_stored_fields_are_the_pinned_ones():
    assert schema() == json.loads(PINNED.read_bytes())["fields"]


def test_no_field_or_column_of_a_released_template_is_renamed():
    assert set(json.loads(PINNED.read_bytes())["features"].split()) <= feature_names()


@dataclass(frozen=True)
class Old(StoredModel, kind="toy"):
    size: int


@dataclass(frozen=True)
class New(StoredModel, kind="toy"):
    length: int = field(metadata={"stored_as": "size"})
    extra: Ints | None = field(default=None, metadata={"since": 2})


def saved(model):
    model.save(file := io.BytesIO())
    return file


def test_a_renamed_field_and_an_unused_new_one_leave_the_bytes_as_they_were():
    assert saved(New(3)).getvalue() == saved(Old(3)).getvalue()
    assert New.load(saved(Old(3))) == New(3)


def test_a_model_that_uses_a_new_field_is_refused_by_an_older_version(monkeypatch):
    file = saved(New(3, np.int32([1, 2])))
    assert json.loads(zipfile.ZipFile(file).read("manifest.json"))["format_version"] == 2
    assert New.load(file).extra.tolist() == [1, 2]
    monkeypatch.setattr(model_file, "FORMAT_VERSION", 1)
    with pytest.raises(ModelError, match="format 2, from a newer hetconv"):
        Old.load(file)


@pytest.mark.parametrize("hint", [int | str, int | str | None, tuple[int, str], tuple[int | str, ...]])
def test_a_field_whose_type_the_file_could_not_tell_is_refused(hint):
    with pytest.raises(TypeError, match="which type"):
        stored_fields(dataclasses.make_dataclass("Part", [("value", hint)]))

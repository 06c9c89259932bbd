"""The fields that several kinds of job share."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeVar

import streamlit as st

from hetconv.convert.settings import DEFAULTS, Selection, Settings
from hetconv.errors import HetconvError
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.head_table import read_head_table
from hetconv.formats.read import read_dependencies, read_treebank, read_trees
from hetconv.learn.encoder.names import HOW_TO_INSTALL, OFFERED, is_installed
from hetconv.self_training.settings import SelfTraining
from hetconv.transfer.glosses import read_glosses, read_lines
from hetconv.transfer.tags import has_tags
from hetconv.transfer.tokenising import tokenised
from hetconv.trees.head_tables import BUILT_IN
from hetconv.trees.phrase import Tree
from hetconv.ui.jobs.keeping import Keeper
from hetconv.ui.widgets.plain import notice, remark
from hetconv.ui.widgets.uploading import encoding_of, in_memory, read_upload
from hetconv.workspace.corpus.uploads import RAW, Upload, read_text
from hetconv.workspace.runs import Run, current_run
from hetconv.workspace.store.project import Project
from hetconv.workspace.tuning.applied import tuned_selection
from hetconv.workspace.wording import counted

Content = Literal["trees", "dependencies", "treebank", "sentences", "lines", "glosses"]

_Number = TypeVar("_Number", int, float)
_TEXT_KINDS = {"Detect": None, "Tokens": "tokens", "Tagged text": "tagged", "Raw text": RAW}
_UNITS = {"lines": "line", "glosses": "translated word"}
_TOKENISED = " It is raw text, so punctuation is split from the words."
_OWN_TABLE = "Upload a file"
_HEAD_TABLES = {"Learned from the source": ""} | {name.title(): name for name in BUILT_IN}


class Incomplete(HetconvError):
    """The form cannot be started yet. The message says what it lacks."""


@dataclass
class Form:
    project: Project
    #: The run whose lambda, N and head table the fields start at, for a study of the project's own setting.
    like: Run | None = None
    #: The name under which the project keeps its files through a reload, if it does.
    kept_as: str = ""
    #: The uploads, which go into the project only when the job starts.
    files: list[MemoryFile] = field(default_factory=list)
    has_problems: bool = False
    #: The number of sentences, or of lines, in each upload.
    sizes: dict[Upload, int] = field(default_factory=dict)
    #: The uploads that hold phrase trees.
    with_phrases: set[Upload] = field(default_factory=set)
    #: The texts in which some sentence has no tags.
    untagged: set[Upload] = field(default_factory=set)

    @property
    def keeper(self) -> Keeper:
        return Keeper(self.project, self.kept_as)

    def upload(self, label: str, content: Content, help: str) -> Upload | None:
        """None until there is a file without problems."""
        file, text_kind = self.keeper.file(label, help), None
        if file is None:
            return None
        with st.container(horizontal=True):
            encoding = encoding_of(file, f"encoding_{label}")
            if content == "sentences":
                key = self.keeper.key(f"reading {label}", _TEXT_KINDS)
                text_kind = _TEXT_KINDS[st.selectbox("Read as", _TEXT_KINDS, key=key)]
        stamp = hash(file), content, encoding, text_kind
        reading = read_upload(f"upload_{label}", stamp, lambda: _examine(file, content, encoding, text_kind))
        if reading is None:
            self.has_problems = True
            return None
        upload, size, has_phrases, is_untagged = reading.content
        upload = replace(upload, skip_invalid=bool(reading.skipped))
        remark(f"{counted(size, _UNITS.get(content, 'sentence'))}." + _TOKENISED * (upload.text_kind == RAW))
        self.files.append(file)
        self.sizes[upload] = size
        if has_phrases:
            self.with_phrases.add(upload)
        if is_untagged:
            self.untagged.add(upload)
        return upload

    def development(self) -> Upload | None:
        return self.upload(
            "Development trees",
            "trees",
            "Trials are scored on these. Without a file, on the target's last tenth.",
        )

    def text(self, label: str) -> Upload | None:
        return self.upload(
            label, "sentences", "CoNLL, brackets, or tagged, tokenised or raw text, a sentence a line."
        )


class _Contents(NamedTuple):
    upload: Upload
    #: The number of sentences, or of lines.
    size: int
    has_phrases: bool = False
    is_untagged: bool = False


def _examine(file: MemoryFile, content: Content, encoding: str | None, text_kind: str | None) -> _Contents:
    if content != "sentences":
        items = _read(content, file, encoding)
        return _Contents(Upload.of(file, encoding), len(items), any(isinstance(one, Tree) for one in items))
    sentences = read_text(file, encoding, text_kind)
    if text_kind is None and tokenised(sentences) != sentences:
        text_kind = RAW
    is_untagged = not all(map(has_tags, sentences))
    return _Contents(Upload.of(file, encoding, text_kind), len(sentences), is_untagged=is_untagged)


def _read(content: Content, file: MemoryFile, encoding: str | None) -> Collection[object]:
    if content == "lines":
        return read_lines(file, encoding)
    if content == "glosses":
        return read_glosses(file, encoding=encoding)
    if content == "treebank":
        return read_treebank(file, encoding=encoding)
    return (read_trees if content == "trees" else read_dependencies)(file, encoding=encoding)


def choose_steps() -> int | None:
    help = "How long a parser is trained. By default it grows with the treebank: 1,800 for 45,000 words."
    return st.number_input("Training steps", 1, 1_000_000, None, 100, placeholder="Automatic", help=help)


def choose_passes() -> int | None:
    help = "How often training goes over the trees. By default, less often for a large treebank."
    return st.number_input("Passes", 1, 100, None, placeholder="Automatic", help=help)


def choose_seed() -> int:
    return st.number_input("Seed", 0, 2**31, 0, help="The same seed gives the same result.")


def choose_reranker() -> bool:
    return st.checkbox("Train a reranker too", help="It chooses among the parser's best trees. Slower.")


def choose_rounds(method: str) -> int:
    help = "How often training learns from its own conversion. nbest stops when a round is no better."
    return st.number_input("Rounds", 0, 50, DEFAULTS[method].rounds, key=f"rounds_{method}", help=help)


def usual_selection(form: Form, method: str) -> tuple[float, int]:
    if form.like and form.like.settings.method == method:
        return form.like.selection.for_method(method)
    return tuned_selection(form.project, method).for_method(method)


def choose_candidates(form: Form, method: str) -> int:
    _, usual = usual_selection(form, method)
    help = "How many trees are weighed if lambda is below 1."
    return st.number_input(
        "Candidates", 1, max(usual, 1000), usual, key=f"n_best_{method}_{usual}", help=help
    )


def choose_head_table(form: Form) -> str:
    help = "How a phrase tree is read as dependencies, to measure its agreement with the source."
    usual = form.like.settings.head_table if form.like else ""
    tables = _HEAD_TABLES if usual in _HEAD_TABLES.values() else _HEAD_TABLES | {"The project's": usual}
    choice = st.selectbox("Head table", [*tables, _OWN_TABLE], list(tables.values()).index(usual), help=help)
    if choice != _OWN_TABLE:
        return tables[choice]
    uploaded = st.file_uploader("Head table file", help="One line for each category, in UTF-8.")
    try:
        if uploaded:
            return read_head_table(in_memory(uploaded))
        notice("Upload the head table, or choose another.")
    except HetconvError as error:
        notice(str(error), "error")
    form.has_problems = True
    return ""


def choose_conversion(form: Form, method: str) -> tuple[Settings, Selection]:
    """Each method has fields of its own, which start at its defaults or at the tuned setting."""
    with st.container(horizontal=True):
        rounds = None if method == "flat" else choose_rounds(method)
        steps = choose_steps() if method == "nbest" else None
    with st.container(horizontal=True):
        n_best, seed = choose_candidates(form, method), choose_seed()
    help = "1 takes the parser's likeliest tree, and 0 the one that agrees best with the source."
    usual, _ = usual_selection(form, method)
    lambda_ = st.slider("Lambda", 0.0, 1.0, float(usual), 0.01, key=f"lambda_{method}_{usual}", help=help)
    settings = Settings(
        method=method, rounds=rounds, head_table=choose_head_table(form), steps=steps, seed=seed
    )
    return settings, Selection(lambda_=lambda_, n_best=n_best)


def choose_tags(form: Form, settings: Settings) -> Settings:
    """The user's say on the source's tags. It starts as in the current run."""
    run = current_run(form.project)
    usual, help = run.settings if run else settings, "Tags of the source with spaces between them, or “all”."
    with st.container(horizontal=True):
        keep = st.text_input("Tags to keep", usual.keep_tags, placeholder="hetconv decides", help=help)
        retag = st.text_input("Tags to replace", usual.retag, placeholder="hetconv decides", help=help)
    try:
        return replace(settings, keep_tags=keep.strip(), retag=retag.strip())
    except HetconvError as error:
        notice(str(error), "error")
        form.has_problems = True
        return settings


def choose_encoder(usual: str = "") -> str:
    """Only known names are offered: a visitor must not make the server read a folder or fetch a model."""
    names = {"": "None"} | {name: f"{name.partition('/')[2]} ({about})" for name, about in OFFERED.items()}
    names.setdefault(usual, "The project's")
    help = (
        "A pretrained model makes fewer errors. It is downloaded once, and training takes some minutes more."
    )
    return st.selectbox(
        "Encoder",
        names,
        list(names).index(usual if is_installed() else ""),
        names.__getitem__,
        help=help if is_installed() else HOW_TO_INSTALL,
        disabled=not is_installed(),
    )


def choose_self_training() -> SelfTraining:
    usual = SelfTraining()
    with st.container(horizontal=True):
        least, most = st.slider(
            "Sentence length", 1, 200, (usual.min_words, usual.max_words), help="Others are left out."
        )
        weight = st.number_input(
            "Labelled weight",
            0.1,
            1000.0,
            usual.labelled_weight,
            1.0,
            "%g",
            help="How much a tree of the lightest treebank counts against a parsed sentence.",
        )
    return SelfTraining(min_words=least, max_words=most, labelled_weight=weight)


def number_list(
    form: Form, label: str, kind: Callable[[str], _Number], default: str, key: str
) -> tuple[_Number, ...]:
    text = st.text_input(
        label, placeholder=default, key=f"{label}_{key}", help="Numbers, with commas between."
    )
    try:
        return tuple(map(kind, text.replace(",", " ").split()))
    except ValueError:
        notice(f"“{label}” takes {'whole ' * (kind is int)}numbers, with commas between.", "error")
        form.has_problems = True
        return ()

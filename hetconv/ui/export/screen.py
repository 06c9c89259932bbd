"""The parts of the Export page. A file is made only when its button is clicked."""

import io
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import IO

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.formats.brackets.penn import PENN
from hetconv.formats.brackets.psd import PSD
from hetconv.formats.format import DEPENDENCIES, PHRASES, SAME, WriteOptions
from hetconv.formats.registry import FORMATS, output_format, usual_extension
from hetconv.ui.rules.filter import choose_violations
from hetconv.ui.shell.access.roles import download_type
from hetconv.ui.shell.session import widget_key
from hetconv.ui.team.annotators import choose_annotator
from hetconv.ui.widgets.amounts import choose_amount
from hetconv.ui.widgets.downloads import offered_downloads
from hetconv.ui.widgets.plain import heading, notice, remark
from hetconv.ui.widgets.standing import describe, unsettled_notice
from hetconv.ui.widgets.statuses import choose_statuses, status_bar
from hetconv.workspace.exchange import exports
from hetconv.workspace.exchange.exports import ExportOptions
from hetconv.workspace.exchange.statement import data_statement
from hetconv.workspace.project_kind import kind_of
from hetconv.workspace.review.standing import standing_of
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.runs import model_bytes
from hetconv.workspace.runs.finishing import pruning_keeps
from hetconv.workspace.store.project import Project
from hetconv.workspace.tuning.applied import latest_tuning
from hetconv.workspace.wording import counted

_ENCODINGS = (
    WriteOptions.encoding,
    "ISO-8859-1",
    "ISO-8859-2",
    "windows-1251",
    "windows-1252",
    "GB18030",
    "Big5",
    "EUC-JP",
    "Shift_JIS",
    "EUC-KR",
)
_LAYOUTS = {"One tree per line": False, "Indented": True}


def choose_options(project: Project) -> ExportOptions:
    heading("Phrase trees", "In the order of the source.")
    format_row, usual_share = st.container(), latest_tuning(project).keep_percent
    with (
        st.expander("Choose which trees", usual_share < 100, type="compact"),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        statuses = choose_statuses("export_statuses")
        with st.container(width=220):
            annotator = choose_annotator(project, "Whose versions", "The project's", "export_annotator")
        with st.container(width=220):
            help = f"Of the trees that no person has looked at, keep the share that {pruning_keeps(project)}."
            keep = choose_amount("Prune: percent to keep", 1, 100, usual_share, 5, help)
        violations = choose_violations(project, widget_key("export_rules"))
    options = ExportOptions(statuses=statuses, annotator=annotator, keep_percent=keep, violations=violations)
    with format_row:
        return _choose_format(project, options)


def _choose_format(project: Project, options: ExportOptions) -> ExportOptions:
    titles = {
        one.name: one.title[0].upper() + one.title[1:]
        for one in FORMATS
        if one.kind == PHRASES and one.writer
    }
    own = exports.like_target(project, replace(options, format=SAME)).dialect
    if own:
        titles = {SAME: f"As the target: {titles[own.format]}"} | titles
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        name = st.selectbox(
            "Format", titles, format_func=titles.__getitem__, key=widget_key("export_format"), width=290
        )
        options = exports.like_target(project, replace(options, format=name))
        encoding = st.selectbox("Encoding", _ENCODINGS, key=widget_key("export_encoding"), width=150)
        if output_format(PHRASES, options) in (PENN, PSD):
            dialect = options.dialect
            layout = st.radio("Layout", _LAYOUTS, int(bool(dialect and dialect.indented)), horizontal=True)
            options = replace(
                options, pretty=_LAYOUTS[layout], dialect=dialect and replace(dialect, indented=False)
            )
    return replace(options, encoding=encoding)


def tree_downloads(project: Project, options: ExportOptions) -> None:
    report = exports.export_trees(project, None, options)
    unsettled_notice(report.unsettled)
    if not report.written:
        way = "Choose otherwise under Rules." if report.left_by_rules else "Choose other statuses, or none."
        notice(f"No tree passes these choices. {way}")
        return
    status_bar(report.statuses)
    if report.without_tree:
        notice(f"Not converted yet, and so left out: {counted(report.without_tree, 'sentence')}.", "warning")
    if report.losses:
        notice(report.losses, "warning")
    if options.encoding != WriteOptions.encoding:
        # An error in a download could not be shown.
        try:
            exports.check_encoding(project, options)
        except HetconvError as error:
            notice(str(error), "error")
            return

    def documents() -> bytes:
        output = io.BytesIO()
        exports.export_documents(project, output, options)
        return output.getvalue()

    with st.container(horizontal=True, vertical_alignment="center"):
        offer_download(
            f"Download {counted(report.written, 'tree')}",
            project.name + exports.tree_extension(project, options),
            _text(lambda output: exports.export_trees(project, output, options), options.encoding),
            primary=True,
        )
        offer_download("A file for each document", f"{project.name}.zip", documents)
        offer_download(
            "Table of ids, status and annotator",
            f"{project.name}.tsv",
            # The byte order mark makes spreadsheets read it as UTF-8.
            _text(lambda output: exports.export_trees(project, None, options, output), "utf-8-sig"),
        )
        offer_download(
            "Data statement",
            f"{project.name}-statement.md",
            lambda: data_statement(project, options).encode(),
        )
        if report.pruned:
            remark(f"{counted(report.pruned, 'tree')} pruned.")
        if report.left_by_rules:
            remark(f"{counted(report.left_by_rules, 'tree')} left out by the rules.")


def source_downloads(project: Project, annotator: str) -> None:
    def as_imported() -> bytes:
        output = io.BytesIO()
        exports.export_source(project, output)
        return output.getvalue()

    heading("Source and model")
    remark("The source as imported is byte for byte what you uploaded; several files come as a zip archive.")
    with st.container(horizontal=True):
        offer_download("Source as imported", exports.source_file_name(project), as_imported)
        if kind_of(project).has_dependencies:
            written = output_format(DEPENDENCIES, exports.corrected_source_options(project))
            offer_download(
                "Source with corrected heads",
                f"{project.name}-corrected{usual_extension(written)}",
                _text(lambda output: exports.export_corrected_source(project, output, annotator)),
            )
        offer_download("Model", f"{project.name}.model", lambda: model_bytes(project))


@st.fragment
def one_tree_downloads(project: Project, sentences: int, annotator: str) -> None:
    heading("One tree", "As SVG or LaTeX.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        number = st.number_input("Sentence number", 1, sentences, width=160)
        standing = standing_of(project, number)
        version = version_of(project, number, annotator) if annotator else standing.exported
        if version.tree:
            with st.popover("Download", icon=":material/download:"), st.container(gap=None):
                for label, (suffix, make, _) in offered_downloads(kind_of(project)).items():
                    made = partial(make, version.tree, version.source)
                    st.download_button(
                        label,
                        made,
                        f"sentence-{number}{suffix}",
                        download_type(None),
                        on_click="ignore",
                        type="tertiary",
                    )
    remark(" ".join(version.source.words) if version.tree else "This sentence is not converted yet.")
    if version.tree and not annotator:
        remark(describe(standing))


def _text(write: Callable[[IO[str]], object], encoding: str = "utf-8") -> Callable[[], bytes]:
    def make() -> bytes:
        output = io.StringIO()
        write(output)
        return output.getvalue().encode(encoding)

    return make


def offer_download(
    label: str, name: str, make: Callable[[], bytes], *, primary: bool = False, key: str | None = None
) -> None:
    st.download_button(
        label,
        make,
        name,
        key=key,
        mime=download_type(),
        on_click="ignore",
        icon=":material/download:",
        type="primary" if primary else "secondary",
    )

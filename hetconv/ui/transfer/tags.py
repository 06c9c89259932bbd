"""The second step: how the neighbour's tags are read and written."""

from functools import partial

import streamlit as st

from hetconv.normalising.tagsets.mapping import TAG_SETS, hybrid_tag_set, load_tag_set, recognise_tag_set
from hetconv.normalising.tagsets.space import TagSet
from hetconv.normalising.tagsets.usage import TagUse, draft_table, tag_uses
from hetconv.ui.export.screen import offer_download
from hetconv.ui.transfer.plan import Plan, title_of
from hetconv.ui.widgets.plain import errors_in_place, notice, remark
from hetconv.ui.widgets.table.component import Cell, table
from hetconv.ui.widgets.uploading import in_memory
from hetconv.workspace.wording import counted

_HEADER = ("Tag", "Words", "Class", "Features", "Written as", "Examples")
_LISTED_TAGS = 1000
_TABLE_HEIGHT = 470


def choose_tags(plan: Plan) -> None:
    choices, listing = st.columns([1, 3.2])
    with choices, st.container(key="transfer_tags_panel", gap="xsmall"):
        selectors = st.container(gap="xsmall")
        _take_table(plan)
        known = {title_of(one): one for one in (*map(load_tag_set, TAG_SETS), *plan.tables.values())}
        with selectors:
            _select(plan, "tags_read", "Read the tags as", {"Not known": None} | known)
            if plan.tags_read:
                _select(plan, "tags_written", "Write them as", {"They are": None} | known | _hybrid(plan))
        draft = partial(draft_table, plan.trees, plan.tags_read)
        offer_download("A table to edit", "tags.txt", lambda: draft().encode())
    with listing:
        read, written = plan.tags_read, plan.tags_written
        _list_uses(plan.once("Mapping the tags…", written, lambda: tag_uses(plan.trees, read, written)))


def _take_table(plan: Plan) -> None:
    help = "In UTF-8, a line for each tag: the tag, its UPOS class and its features."
    uploaded = st.file_uploader("Your own table", help=help, key="transfer_table")
    if uploaded is None or st.session_state.get("transfer_table_read") == uploaded.file_id:
        return
    with errors_in_place():
        own = plan.add_table(in_memory(uploaded))
        st.session_state["transfer_table_read"] = uploaded.file_id
        if plan.tags_written and plan.tags_written.name == own.name:
            plan.tags_written = own
        elif (plan.tags_read or own).name == own.name or recognise_tag_set(plan.trees, [own]) is own:
            plan.tags_read = own


def _hybrid(plan: Plan) -> dict[str, TagSet | None]:
    """Offered if the sample's finest tags are known."""

    def find() -> dict[str, TagSet | None]:
        finest = [*plan.tables.values(), *(load_tag_set(name) for name in TAG_SETS if name != "upos")]
        ours, theirs = plan.tags_read, recognise_tag_set(plan.like, finest)
        if ours is None or theirs is None or ours is theirs:
            return {}
        return {f"Hybrid: {ours.name}+{theirs.name}": hybrid_tag_set(ours, theirs)}

    return plan.once("Reading the sample’s tags…", tuple(plan.tables.values()), find)


def _select(plan: Plan, choice: str, label: str, options: dict[str, TagSet | None]) -> None:
    key, current = f"transfer_{choice}", getattr(plan, choice)
    # By name, since a hybrid is made anew after a reload.
    titles = {one and one.name: title for title, one in options.items()}
    shown = titles.get(current and current.name, next(iter(options)))
    setattr(plan, choice, options[shown])
    st.session_state[key] = shown
    st.selectbox(
        label, options, key=key, on_change=lambda: setattr(plan, choice, options[st.session_state[key]])
    )


def _list_uses(uses: list[TagUse]) -> None:
    if unknown := [use for use in uses if use.meaning is None]:
        words = counted(sum(use.words for use in unknown), "word")
        notice(
            f"{counted(len(unknown), 'unknown tag')} on {words}, listed first and kept in the result. "
            "Download “A table to edit”, give each its class, and upload it.",
            "warning",
        )
    else:
        notice(f"Every tag is known: {counted(len({use.tag for use in uses}), 'tag')}.", "success")
    with st.container(height=_TABLE_HEIGHT, border=False):
        rows = list(map(_row, uses[:_LISTED_TAGS]))
        header = _HEADER if any(use.written for use in uses) else (*_HEADER[:4], _HEADER[5])
        rows = [[cell for name, cell in zip(_HEADER, row, strict=True) if name in header] for row in rows]
        table(header, rows, key="transfer_tag_table", wide="Features", numbers=("Words",), wrap=True)
    if len(uses) > _LISTED_TAGS:
        remark(f"These are the first {_LISTED_TAGS:,} of {len(uses):,}.")


def _row(use: TagUse) -> list[Cell]:
    upos, features = (use.meaning.upos, sorted(use.meaning.features)) if use.meaning else ("unknown", [])
    return [use.tag, use.words, upos, " ".join(features), use.written, " ".join(use.examples)]

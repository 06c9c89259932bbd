"""The sample's source trees, each with its converted tree."""

import streamlit as st

from hetconv.ui.downloads import download_menu
from hetconv.ui.drawing.marks import review_marks
from hetconv.ui.navigator import choose_sentence
from hetconv.ui.page import set_up_page
from hetconv.ui.sample import converted_sample
from hetconv.ui.tree_view.component import tree_view

set_up_page("Trees")
sentences = converted_sample()

with st.container(horizontal=True, vertical_alignment="center", key="top_bar"):
    st.markdown("**hetconv** :gray[sample]", width="content")
    index = choose_sentence([conversion.doubt for _, conversion in sentences])
    source, conversion = sentences[index]
    st.space("stretch")
    agreement = "" if conversion.agreement is None else f" · :gray[Agreement] {conversion.agreement:.0%}"
    st.markdown(
        f":gray[Doubt] {conversion.doubt:.3f}{agreement}",
        width="content",
        help="Doubt is how unsure the converter is, per word. "
        "Agreement is how well the converted tree, read back as dependencies, matches the source.",
    )
    download_menu(conversion.tree, source, f"sentence-{index + 1}")

marks = review_marks(conversion.tree, source, conversion.confidence)
tree_view(conversion.tree, source, key="trees", sentence=str(index), marks=marks)

"""Shows a sentence's trees in the page. Only collapsing a phrase comes back to the server."""

from dataclasses import asdict
from importlib.resources import files

import streamlit as st

from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.layout import lay_out
from hetconv.ui.drawing.marks import Marks
from hetconv.ui.drawing.svg import STYLE, render_svg
from hetconv.ui.drawing.text import is_right_to_left

#: Joined into one module, so each may use what the earlier ones define.
_SCRIPTS = ("camera.js", "highlight.js", "tooltip.js", "captions.js", "signposts.js", "view.js")


def _read(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


_mount = st.components.v2.component(
    "hetconv_tree_view",
    html=_read("view.html"),
    css=STYLE + _read("view.css"),
    js="\n".join(map(_read, _SCRIPTS)),
)


def tree_view(
    phrases: Tree | None,
    dependencies: DependencyTree | None = None,
    *,
    key: str,
    sentence: str,
    marks: Marks | None = None,
    height: int | None = None,
) -> None:
    """Show either tree or both, `height` pixels high or else down to the foot of the window.

    Pan and zoom are kept while `sentence`, any text that identifies it, stays the same.
    Collapsed phrases are kept while the tree does too, since an edit renumbers its nodes.
    """
    marks = marks or Marks()
    version = f"{sentence} {hash(phrases)}"
    folds = (st.session_state.get(key) or {}).get("folds") or {}
    collapsed = folds["nodes"] if folds.get("version") == version else []

    # The browser knows what fits, so it gets both arrangements.
    drawings = {"stacked": render_svg(lay_out(phrases, dependencies, collapsed=collapsed), marks=marks)}
    if phrases is not None and dependencies is not None:
        apart = lay_out(dependencies=dependencies), lay_out(phrases, collapsed=collapsed)
        drawings["beside"] = render_svg(*apart, marks=marks)
    words = dependencies.words if dependencies else phrases.words() if phrases else ()
    data = {
        "sentence": sentence,
        "version": version,
        "drawings": drawings,
        "collapsed": collapsed,
        "words": words,
        "details": _word_details(dependencies) if dependencies else [],
        "rightToLeft": is_right_to_left(words),
        "legend": [asdict(kind) for kind in marks.kinds() if kind.name],
        "height": height,
    }
    _mount(key=key, data=data, on_folds_change=lambda: None)


def _word_details(tree: DependencyTree) -> list[str]:
    """The source's columns that the drawing has no room for."""
    columns = zip(tree.lemmas, tree.upos, tree.xpos, tree.feats, strict=True)
    return [" · ".join(value.replace("|", " ") for value in row if value != BLANK) for row in columns]

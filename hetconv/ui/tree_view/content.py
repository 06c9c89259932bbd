"""What the browser needs to show trees: the view's files, and one sentence's drawings."""

from collections.abc import Sequence
from dataclasses import asdict
from importlib.resources import files

from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.indented_svg import render_indented
from hetconv.ui.drawing.layout import lay_out
from hetconv.ui.drawing.marks import Marks
from hetconv.ui.drawing.svg import STYLE, render_svg
from hetconv.ui.drawing.text import is_right_to_left


def read_assets(package: str, *names: str) -> str:
    """The files joined. Scripts become one module, so each may use what the others define."""
    return "".join(files(package).joinpath(name).read_text(encoding="utf-8") + "\n" for name in names)


VIEW_STYLE = STYLE + read_assets(__package__, "view.css")
#: What any view of drawings is built from.
VIEW_PARTS = read_assets(
    __package__, "camera.js", "highlight.js", "tooltip.js", "captions.js", "signposts.js"
)
VIEW_SCRIPTS = VIEW_PARTS + read_assets(__package__, "whereabouts.js", "view.js")


def with_toolbar(html: str) -> str:
    """Fills in the whole toolbar, or the zoom buttons of a view that has its own."""
    for part in ("toolbar", "zoom"):
        html = html.replace(f"<!-- {part} -->", read_assets(__package__, f"{part}.html"))
    return html


def view_data(
    phrases: Tree | None,
    dependencies: DependencyTree | None,
    marks: Marks,
    collapsed: Sequence[int],
    *,
    arcs: bool = True,
    outline: bool | None = False,
    room: float | None = None,
) -> dict[str, object]:
    """Without `arcs`, the dependency tree gives only its words' details.

    `outline` asks for that view in place of the drawings, or if None for both.
    Trees that are wider than `room` are drawn stacked, and their drawing side by side is left empty.
    """
    drawn = dependencies if arcs else None
    drawings = {} if outline else _arrangements(phrases, drawn, marks, collapsed, room)
    if outline is not False and phrases is not None:
        drawings["indented"] = render_indented(phrases, drawn, marks=marks, collapsed=collapsed)
    words = dependencies.words if dependencies else phrases.words() if phrases else ()
    return {
        "drawings": drawings,
        "collapsed": collapsed,
        "words": words,
        "details": word_details(dependencies) if dependencies else [],
        "rightToLeft": is_right_to_left(words),
        "legend": [asdict(kind) for kind in marks.kinds() if kind.name],
    }


def _arrangements(
    phrases: Tree | None,
    dependencies: DependencyTree | None,
    marks: Marks,
    collapsed: Sequence[int],
    room: float | None,
) -> dict[str, str]:
    """The browser knows what fits, so it gets both unless one cannot."""
    stacked = lay_out(phrases, dependencies, collapsed=collapsed)
    drawings = {"stacked": render_svg(stacked, marks=marks)}
    if phrases is not None and dependencies is not None:
        drawings["beside"] = ""
        if room is None or stacked.width <= room:
            apart = lay_out(dependencies=dependencies), lay_out(phrases, collapsed=collapsed)
            drawings["beside"] = render_svg(*apart, marks=marks)
    return drawings


def word_details(tree: DependencyTree) -> list[str]:
    """The source's columns that the drawing has no room for."""
    columns = zip(tree.lemmas, tree.upos, tree.xpos, tree.feats, strict=True)
    return [" · ".join(value.replace("|", " ") for value in row if value != BLANK) for row in columns]

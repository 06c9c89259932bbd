"""Phrase trees as TikZ pictures, laid out as on the screen."""

from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.branches import STEM, bar_y, stems
from hetconv.ui.drawing.latex import environment, escape
from hetconv.ui.drawing.layout import lay_out
from hetconv.ui.drawing.shapes import SMALL_HEIGHT, WORD_HEIGHT, Curve

_HEAD = r"% Needs \usepackage{tikz}. \resizebox{\linewidth}{!}{...} fits a long sentence to the page."
#: At this scale, the fonts are as large as those that the layout was measured with.
_OPTIONS = r"""[x=0.68pt, y=-0.68pt, >=stealth,
  every node/.style={inner sep=0.5pt, text height=1.5ex, text depth=0.3ex},
  word/.style={font=\fontsize{10}{10}\selectfont},
  empty/.style={word, node font=\itshape},
  phrase/.style={font=\fontsize{8}{8}\selectfont\bfseries},
  tag/.style={font=\fontsize{7}{7}\selectfont\sffamily},
  lemma/.style={font=\fontsize{7}{7}\selectfont\itshape},
  edge label/.style={tag, fill=white},
  branch/.style={}, loose/.style={densely dotted},
  link/.style={->, dashed}, secondary/.style={->, densely dashed, gray}]"""


def format_tikz(tree: Tree) -> str:
    layout, lines = lay_out(tree), []
    for parent, child, pieces in stems(layout):
        path = " ".join(f"{_point(child.x, top)} -- {_point(child.x, foot)}" for top, foot in pieces)
        if not child.is_loose:
            path = f"{_point(parent.x, bar_y(parent) - STEM)} |- {path}"
        lines.append(rf"  \draw[{'loose' if child.is_loose else 'branch'}] {path};")
    lines += [_curve("link", curve) for curve in layout.links]
    lines += [_curve("secondary", curve) for curve in layout.secondary]
    for box in layout.nodes.values():
        # Export format's own name for a virtual root that has none.
        label = box.label or "VROOT" * (box.kind == "wrapper")
        lines.append(_node("tag" if box.kind == "tag" else "phrase", box.x, box.y, label))
    edges = [*(box.edge for box in layout.nodes.values()), *(curve.label for curve in layout.secondary)]
    lines += [_node("edge label", edge.x, edge.y, edge.text) for edge in edges if edge]
    for column in layout.columns:
        lines.append(_node("word" if column.kind == "word" else "empty", column.x, 0, column.text))
        if column.lemma:
            lines.append(_node("lemma", column.x, (WORD_HEIGHT + SMALL_HEIGHT) / 2, column.lemma))
    return f"{_HEAD}\n{environment('tikzpicture', lines, _OPTIONS)}"


def _point(x: float, y: float) -> str:
    return f"({x:.1f}, {y:.1f})"


def _node(style: str, x: float, y: float, text: str) -> str:
    return rf"  \node[{style}] at {_point(x, y)} {{{escape(text)}}};"


def _curve(style: str, curve: Curve) -> str:
    """TikZ has only cubic curves. This one is the same parabola."""
    x, y = curve.control
    first, second = (_point((end[0] + 2 * x) / 3, (end[1] + 2 * y) / 3) for end in (curve.start, curve.end))
    return (
        rf"  \draw[{style}] {_point(*curve.start)} .. controls {first} and {second} .. {_point(*curve.end)};"
    )

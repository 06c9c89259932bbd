"""A corpus diff as one HTML file that needs no server and no network."""

import base64
import json
import zlib

from hetconv.evaluate.diff.corpus import CorpusDiff
from hetconv.evaluate.diff.model import words_of
from hetconv.evaluate.diff.report import left_out_summary, what_counts
from hetconv.ui.compare.dashboard import Dashboard
from hetconv.ui.compare.pair_content import BROWSER, PAIR_HTML, PAIR_SCRIPTS, PAIR_STYLE, pair_data
from hetconv.ui.drawing.svg import escape
from hetconv.ui.tree_view.content import read_assets
from hetconv.workspace.wording import counted

DRAWN = 1000


def html_report(diff: CorpusDiff, drawn: int = DRAWN) -> str:
    """Drawings are most of the size, so only `drawn` sentences get them: first those that differ."""
    dashboard = Dashboard(diff)
    everything = range(len(diff.sentences))
    by_need = sorted(everything, key=lambda at: not any(one.diffs[at].differences for one in diff.pairings))
    data = {
        "selections": {
            key: one._asdict() | {"sentences": list(one.sentences)}
            for key, one in dashboard.selections.items()
        },
        "pairings": [pairing.titles for pairing in diff.pairings],
        "sentences": [
            {
                "number": item.number,
                "id": item.id,
                "text": " ".join(words_of(item.tree)),
                "types": [
                    [one.error_type for one in pairing.diffs[at].differences] for pairing in diff.pairings
                ],
            }
            for at, item in enumerate(diff.sentences)
        ],
        "drawn": {at: _packed_pairs(diff, at) for at in by_need[:drawn]},
        "leftOut": [
            (one.version, one.number, one.id, one.line or "", one.reason, one.text) for one in diff.left_out
        ],
    }
    first, second = diff.pairings[-1].titles
    summary = f"{counted(len(diff.sentences), 'sentence')} compared. {what_counts(diff)}"
    parts = {
        "title": escape(f"{first} and {second}"),
        "summary": escape(f"{summary} {left_out_summary(diff)}" if diff.left_out else summary),
        "style": PAIR_STYLE + read_assets(BROWSER, "dashboard.css", "report.css"),
        "dashboard": dashboard.html,
        "pair": PAIR_HTML,
        # Without "<", no word of a corpus can end the script element.
        "data": json.dumps(data).replace("<", "\\u003c"),
        "script": PAIR_SCRIPTS + read_assets(BROWSER, "report.js"),
    }
    return read_assets(BROWSER, "report.html").format_map(parts)


def _packed_pairs(diff: CorpusDiff, at: int) -> str:
    """One sentence's pairs, which are so alike that they compress to little more than one."""
    pairs = [pair_data(one.trees[at], one.titles, one.diffs[at].differences) for one in diff.pairings]
    return base64.b64encode(zlib.compress(json.dumps(pairs).encode())).decode()

"""What Review says of other people's work on the sentence. Their trees show only on request."""

from hetconv.ui.review.editor import Editor
from hetconv.ui.shell.access.roles import is_lead
from hetconv.ui.shell.session import team_url
from hetconv.ui.widgets.standing import describe, names
from hetconv.ui.widgets.statuses import STATUS_NAMES
from hetconv.workspace.review.standing import standing_of
from hetconv.workspace.review.status import Status
from hetconv.workspace.review.verdicts import UNSETTLED, Basis
from hetconv.workspace.review.versions import Version
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.holds import held_sentences
from hetconv.workspace.team.serving import at_work
from hetconv.workspace.team.shares import owners


def colleagues(editor: Editor) -> dict[str, object]:
    """The status, and a line on which tree is exported unless that is simply the annotator's own."""
    standing = standing_of(editor.project, editor.version.number)
    own, exported = editor.version, standing.exported
    others = [version for version in standing.versions if version.annotator != editor.annotator]
    differs = (exported.tree, exported.source) != (own.tree, own.source)
    is_unseen = exported.status == Status.UNSEEN and exported.annotator != editor.annotator
    status = STATUS_NAMES[own.status].capitalize()
    taken = _who_has_it(editor, {version.annotator for version in others})
    if not (others or standing.adjudication or differs or is_unseen):
        line = {"text": taken, "differs": False, "settle": ""}
        return {"statusText": status, "standing": line if taken else None}
    whose = f": the version of {names(standing.sides[0])}" if standing.basis == Basis.DISPUTED else ""
    outcome = f"{'Another tree than this' if differs else 'This tree'} is exported{whose}."
    notes = [f"{version.annotator}: “{version.note}”" for version in others if version.note]
    return {
        "statusText": "Not reviewed by you" if own.status == Status.UNREVIEWED else status,
        "standing": {
            "text": " ".join([taken, describe(standing), outcome, *notes]).strip(),
            "differs": differs,
            "settle": team_url(own.number) if standing.basis in UNSETTLED and is_lead() else "",
        },
    }


def _who_has_it(editor: Editor, named: set[str]) -> str:
    """Of a sentence that the queue would not have served. Those whose versions show are `named` already."""
    key, me = editor.version.key, editor.annotator
    holders = [name for name in held_sentences(editor.project).get(key, ()) if name != me]
    here = (
        sorted({*at_work(editor.project, {key: holders}).get(editor.version.number, ())}) if holders else []
    )
    others = [name for name in owners(editor.project, key, me) if name not in {me, *named, *here}]
    lines = (here, "this sentence open"), (others, "this sentence to review")
    return " ".join(
        f"{' and '.join(people)} {'have' if people[1:] else 'has'} {what}."
        for people, what in lines
        if people
    )


def dispute_warning(project: Project, judged: Version) -> str:
    """For after a verdict, since a colleague may have saved while the sentence was on the screen."""
    if standing_of(project, judged.number).basis in UNSETTLED:
        how = "to settle on the Team page" if is_lead() else "for a lead to settle"
        return f"There is a different version too, so it is left {how}."
    return ""

"""The data statement: where an export's trees come from, who has looked at them, and how good they are."""

import re
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from hetconv.errors import HetconvError
from hetconv.version import __version__
from hetconv.workspace.audit.audits import Audit, list_audits
from hetconv.workspace.audit.estimation import Estimate, estimate
from hetconv.workspace.audit.outcomes import read_outcomes
from hetconv.workspace.audit.parts import estimate_of_part
from hetconv.workspace.audit.wording import caveats, span
from hetconv.workspace.corpus.sentences import count_sentences
from hetconv.workspace.corpus.treebanks import Role, list_files
from hetconv.workspace.exchange.exports import ExportOptions, export_trees
from hetconv.workspace.review.status import ADJUDICATION, BULK_FIX, REVIEWED, Status, sql_list
from hetconv.workspace.review.verdicts import count_unsettled
from hetconv.workspace.runs import current_run
from hetconv.workspace.store.project import Project, single
from hetconv.workspace.team.reliability import team_agreement
from hetconv.workspace.tuning.applied import latest_tuning
from hetconv.workspace.wording import counted

_MEANINGS = {
    Status.ACCEPTED: "Accepted by a person",
    Status.EDITED: "Edited by a person, and not yet accepted",
    Status.FLAGGED: "Flagged for another look",
    Status.REOPENED: "Reopened",
    Status.REJECTED: "Rejected by a person",
    Status.UNSEEN: "Accepted in bulk, unseen",
    Status.FIXED: "Changed in bulk, and not seen since",
    Status.UNREVIEWED: "As the model made them, unseen",
}
_REVIEWERS = f"""
    SELECT number, r.author, v.annotator = '{ADJUDICATION}' FROM versions v
        JOIN revisions r ON r.id = v.revision JOIN sentences s ON s.id = v.sentence
    WHERE v.status IN {sql_list(REVIEWED)} AND v.annotator != '{BULK_FIX}'"""
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&#~$!]")
_ASSUMED = (
    "Reviewed trees count as right, and rejected ones are left out. A tree is finished if it needs no change "
    "in its words, phrases, function tags, edges, empty elements or links. F1 is that of phrases, with their "
    "function tags and with punctuation."
)


def data_statement(project: Project, options: ExportOptions | None = None) -> str:
    """In Markdown, for the trees that an export with these options holds. It is as blind as that."""
    options = options or ExportOptions()
    exported = export_trees(project, None, options).sentences
    if not exported:
        raise HetconvError("This export has no trees, so there is nothing for a data statement to describe.")
    sections = {
        f"# Data statement: {_text(project.name)}": _contents(project, options, exported),
        "## Sources": _sources(project),
        "## Model": _model(project),
        "## Review": _review(project, exported),
        "## Agreement": _agreement(project),
        "## Quality": _quality(project, options, exported),
    }
    return "\n\n".join(part for title, parts in sections.items() for part in (title, *parts)) + "\n"


def _contents(project: Project, options: ExportOptions, exported: Mapping[int, Status]) -> Iterator[str]:
    yield (
        f"{counted(len(exported), 'tree')}, of a source of {counted(count_sentences(project), 'sentence')}. "
        f"Written by hetconv {__version__} on {_day(time.time())}."
    )
    keep = options.keep_percent or latest_tuning(project).keep_percent
    choices = {
        f"They are the versions of {_text(options.annotator)}.": options.annotator,
        f"Only these statuses are included: {', '.join(options.statuses)}.": options.statuses,
        f"They are chosen by the rules that they break: {_text(options.violations)}.": options.violations,
        f"The trees that nobody has seen are pruned to {keep:g}%.": keep < 100,
        f"Unseen trees with a source agreement under {options.min_agreement:g} are left out.": (
            options.min_agreement
        ),
    }
    if chosen := [choice for choice, applies in choices.items() if applies]:
        yield " ".join(chosen)


def _sources(project: Project) -> Iterator[str]:
    files = (file for role in (Role.SOURCE, Role.TARGET) for file in list_files(project, role))
    yield _table(
        ("Role", "File", "Format", "Sentences", "Words", "Imported"),
        (
            (one.role, one.name, one.format, f"{one.sentences:,}", f"{one.words:,}", _day(one.imported_at))
            for one in files
        ),
    )


def _model(project: Project) -> Iterator[str]:
    if (run := current_run(project)) is None:
        return
    with project.reading() as db:
        checksum = single(
            db, "SELECT checksum FROM runs JOIN models m ON m.id = model WHERE runs.id = ?", run.id
        )
    facts = {
        "Method": run.method,
        "Made": f"{_day(run.finished_at)} ({run.title})",
        "Finishes its trees": "yes" if run.settings.finish else "no",
        "Pretrained encoder": run.settings.encoder or "none",
        "Corrections learned": f"{run.corrections:,}",
        "SHA-256 of the model file": checksum,
    }
    yield "\n".join(f"- {name}: {_text(value)}" for name, value in facts.items())


def _review(project: Project, exported: Mapping[int, Status]) -> Iterator[str]:
    def rows(counts: Iterable[tuple[str, int]]) -> Iterator[tuple[str, str, str]]:
        return ((name, f"{count:,}", f"{count / len(exported):.1%}") for name, count in counts if count)

    statuses = Counter(exported.values())
    yield _table(("Status", "Trees", "Share"), rows((name, statuses[one]) for one, name in _MEANINGS.items()))
    with project.reading() as db:
        people = Counter(
            name + " (adjudicating)" * is_judge
            for number, name, is_judge in db.execute(_REVIEWERS)
            if number in exported
        )
    if people:
        yield _table(("Reviewer", "Trees", "Share"), rows(people.most_common()))
        yield "A tree that several people reviewed counts for each."


def _agreement(project: Project) -> Iterator[str]:
    yield team_agreement(project).summary()
    with project.reading() as db:
        if unsettled := count_unsettled(db):
            yield f"Differences between annotators are still unsettled in {counted(unsettled, 'sentence')}."


def _quality(project: Project, options: ExportOptions, exported: Mapping[int, Status]) -> Iterator[str]:
    if set(exported.values()) <= {Status.ACCEPTED, Status.EDITED, Status.REJECTED}:
        yield "A person has reviewed every tree, so there is nothing for an audit to estimate."
        return
    audits = list_audits(project)
    if audits and audits[0].ended_at is None:
        outcomes = read_outcomes(project)
        if not options.annotator and (found := estimate_of_part(project, outcomes, exported)):
            yield from _estimate(audits[0], found, "this export")
            return
        if found := estimate(outcomes.trees):
            yield "The audit cannot tell the quality of just this selection."
            yield from _estimate(audits[0], found, "the whole project")
            return
    for audit in audits:
        if audit.last_estimate and audit.ended_at:
            yield "No audit measures the trees as they are now."
            yield from _estimate(audit, audit.last_estimate, f"the whole project on {_day(audit.ended_at)}")
            return
    yield "The quality of the unreviewed trees is not known: no audit has come far enough."


def _estimate(audit: Audit, found: Estimate, subject: str) -> Iterator[str]:
    yield (
        f"The estimate is for {subject}: {counted(found.trees, 'tree')}, of which {found.unreviewed:,} are "
        f"unreviewed. It rests on the review of {counted(found.decided, 'tree')} of a stratified random "
        f"sample, drawn on {_day(audit.made_at)} from the trees that nobody had reviewed."
    )
    measures = {"Finished trees, %": found.finished, "F1": found.f1}
    yield _table(
        ("Measure", "Estimate", "95% interval"),
        ((name, f"{one.value:.1f}", span(one)) for name, one in measures.items()),
    )
    yield " ".join([_ASSUMED, *caveats(found)])


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *([_text(cell) for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _text(value: object) -> str:
    """Markdown that reads as the value does."""
    return _MARKDOWN.sub(r"\\\g<0>", " ".join(str(value).split()))


def _day(seconds: float) -> str:
    return time.strftime("%Y-%m-%d", time.localtime(seconds))

import io
from dataclasses import replace

from hetconv.formats.files.source import MemoryFile
from hetconv.trees.phrase import Tree
from hetconv.workspace.corpus.sentences import count_sentences, source_edition
from hetconv.workspace.exchange import exports
from hetconv.workspace.review import reviews
from hetconv.workspace.review.expected_changes import expected_changes
from hetconv.workspace.review.pace import Pace
from hetconv.workspace.review.standing import standing_of
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.team import adjudication
from hetconv.workspace.team.assignments import assign
from hetconv.workspace.team.selections import of_range


def wrapped(tree, label):
    return Tree(tree.label, (Tree(label, tree.children),))


def edit(project, number, annotator="Ada", label="X"):
    """Put one more phrase around the sentence."""
    version = version_of(project, number, annotator)
    return reviews.save(project, version, f"Wrapped in {label}", tree=wrapped(version.tree, label))


def fix_source(project, number, annotator, relation):
    version = version_of(project, number, annotator)
    source = replace(version.source, relations=(relation, *version.source.relations[1:]))
    return reviews.save(project, version, "Fixed the source", source=source)


def accept(project, number, annotator="Ada"):
    return reviews.accept(project, version_of(project, number, annotator))


def adjudicate(project, number, annotator, judge="Lead"):
    adjudication.adjudicate(
        project, standing_of(project, number), version_of(project, number, annotator), judge
    )


def upload(sentences, name="revised.conllu"):
    return MemoryFile(name, "".join(sentence.raw + "\n" for sentence in sentences).encode())


def exported(project, **options):
    output = io.StringIO()
    exports.export_trees(project, output, exports.ExportOptions(**options))
    return output.getvalue()


def assign_range(project, first, last, *names):
    return assign(project, of_range(source_edition(project), first, last), names)


def by_priority(project, pace=None):
    """The sentences' numbers, as the queue should have them."""

    def priority(number):
        version = version_of(project, number, "Nobody")
        length, converted = len(version.imported), version.converted
        changes = expected_changes(length, converted.doubt, converted.marks)
        return changes / (pace or Pace()).seconds(length, changes)

    return sorted(range(1, count_sentences(project) + 1), key=priority, reverse=True)

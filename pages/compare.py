"""Any two versions of the same sentences: their scores, their kinds of error, and their trees."""

from hetconv.ui.compare.choosing import choose_versions
from hetconv.ui.compare.screen import show_comparison
from hetconv.ui.shell.access.roles import is_lead
from hetconv.ui.shell.navigation import page_link
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import open_project
from hetconv.ui.widgets.plain import notice
from hetconv.workspace.runs.version_sets import list_version_sets

set_up_page("Compare")
with sheet():
    # Two uploaded files need no project.
    project = open_project()
    sets = list_version_sets(project) if project else []
    if choice := choose_versions(project, sets):
        show_comparison(choice)
    else:
        notice(
            "Upload trees of the same sentences, or choose other versions. "
            "Every conversion and retraining, each annotator's work, gold trees and parsed files are listed."
        )
        if sets and is_lead() and all(version.key != "gold" for version in sets):
            page_link("Import gold trees", "Import", icon=":material/upload:", tab="gold")

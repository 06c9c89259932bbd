"""The projects, how far the current one has come, and what to do next."""

from hetconv.ui.page import set_up_page
from hetconv.ui.session import current_annotator, current_project

set_up_page("Overview")
current_annotator()
current_project()

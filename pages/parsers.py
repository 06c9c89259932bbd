"""The project's parsers, and what else its jobs have made: parsed files, curves and tables."""

from hetconv.ui.parsers.shelves import show_shelves
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import current_project

set_up_page("Parsers")
with sheet():
    show_shelves(current_project())

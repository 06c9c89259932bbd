"""Try and apply lambda, N and the pruning share, and search for the best settings."""

from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import current_project
from hetconv.ui.tuning.tabs import show_tuning

set_up_page("Tuning")
with sheet():
    show_tuning(current_project())

"""Borrows a related language's treebank."""

from hetconv.ui.shell.access.roles import stop_unless_lead
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.transfer.steps import show_steps

set_up_page("Transfer")
with sheet():
    stop_unless_lead("import a related language’s treebank, and train on it")
    show_steps()

"""Borrows a related language's treebank."""

from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.transfer.steps import show_steps

set_up_page("Transfer")
with sheet():
    show_steps()

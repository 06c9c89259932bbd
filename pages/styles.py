"""How the conventions of two treebanks differ."""

from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.styles.choice import chosen_comparison
from hetconv.ui.styles.findings import show_report

set_up_page("Styles")
with sheet():
    show_report(chosen_comparison())

"""The browser app's navigation. `hetconv ui` starts it."""

from hetconv.ui.shell.navigation import run_current_page

run_current_page()

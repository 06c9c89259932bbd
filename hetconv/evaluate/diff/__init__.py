"""Where two versions of the same sentences differ, and what kinds of error those differences are."""

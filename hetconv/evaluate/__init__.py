"""Scores of test trees against gold trees. Each keeps its sentences' counts apart from the totals."""

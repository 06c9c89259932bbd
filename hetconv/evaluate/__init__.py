"""Scores of trees against gold trees."""

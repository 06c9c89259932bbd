"""Conversion: training, candidates, selection and pruning."""

"""Reads phrase trees as dependency trees."""

"""Tests of drawing and of starting the app."""

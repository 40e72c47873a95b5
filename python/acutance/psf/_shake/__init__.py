"""Finds a blur of any shape, such as camera shake. `_verdict.py` shows how the parts fit."""

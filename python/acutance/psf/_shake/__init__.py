"""Finds a blur of any shape, such as camera shake. `_decision.py` shows how the parts fit."""

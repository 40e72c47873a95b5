"""Finds a blur of any shape, such as camera shake. `_search.py` shows how the parts fit."""

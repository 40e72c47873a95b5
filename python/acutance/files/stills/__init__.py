"""Stills and animations. Each format has a module with `read` and `write`."""

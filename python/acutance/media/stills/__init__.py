"""Stills and animations in memory, and their metadata."""

"""Fits Auto's weights: a camera model, the networks, and their export. See docs/training.md."""

"""Fuses the frames of files into a still."""

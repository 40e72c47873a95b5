"""Stills and video in files and streams: what they are, reading them and writing them.

File jobs and live streams both build on it, and import its modules by name.
"""

"""Frames, pixel formats, decoding and encoding, through PyAV."""

"""Undoes blur that is many pixels wide, by deconvolution."""

from acutance._imports import needs

with needs("scipy", "restoration"):
    from acutance.restore._deblur import deblur

__all__ = ["deblur"]

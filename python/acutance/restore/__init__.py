"""Undoes blur that is many pixels wide, by deconvolution."""

from acutance._imports import needs

with needs("scipy", "restoration"):
    from acutance.restore._deblur import Deblurrer, deblur

__all__ = ["Deblurrer", "deblur"]

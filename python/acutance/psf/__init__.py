"""Point spread functions: models of blur, and finding a picture's blur, of a model or of any shape.

A kernel is an array that sums to 1. It is convolved, not correlated, and its centre is at
`shape // 2`. Angles are in degrees, anticlockwise from the x axis as the picture is seen.
"""

from acutance._imports import needs

with needs("scipy", "restoration"):
    from acutance.psf._estimate import estimate
    from acutance.psf._from_edge import from_edge
    from acutance.psf._models import disc, gaussian, motion
    from acutance.psf._result import Estimate

__all__ = ["Estimate", "disc", "estimate", "from_edge", "gaussian", "motion"]

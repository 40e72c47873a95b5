"""What a source says of its samples, for frames that are arrays."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy as np

from acutance._geometry import chroma_of, geometry_of, light_of
from acutance._light import Range
from acutance._pixels import Pixels
from acutance.filters import Layout
from acutance.live._opencv import opencv
from acutance.media.colour import Cicp

# By the matrices' numbers in ITU-T H.273: the shares of red and of blue in luma.
_WEIGHTS = {1: (0.2126, 0.0722), 6: (0.299, 0.114), 7: (0.212, 0.087), 9: (0.2627, 0.0593)}
Field = Literal["top", "bottom"]
_USUAL = Cicp(2, 2, matrix=6, full_range=False)


@dataclass(frozen=True)
class Signal:
    """By default it is progressive, and any YUV is BT.601 in the limited range."""

    colours: Cicp = _USUAL
    first_field: Field | None = None
    aspect: Fraction = Fraction(1)  # of a pixel
    is_lossless: bool = False  # it is from a file that is

    @property
    def range(self) -> Range:
        """Of YUV."""
        return "full" if self.colours.full_range else "limited"

    def bgr_of(self, yuv: Pixels, layout: Layout) -> Pixels:
        cv2 = opencv()
        if self.colours[2:] == _USUAL[2:]:  # which is all that OpenCV knows
            return np.asarray(cv2.cvtColor(yuv, getattr(cv2, f"COLOR_YUV2BGR_{layout.upper()}")))
        geometry = geometry_of(yuv.shape, layout)
        chroma = (
            cv2.resize(each, geometry[:2], interpolation=cv2.INTER_NEAREST)
            for each in chroma_of(yuv, geometry)
        )
        return np.asarray(
            cv2.transform(cv2.merge([light_of(yuv, geometry), *chroma]), self._matrix())
        )

    def _matrix(self) -> Pixels:
        """From Y, U, V and 1."""
        red, blue = _WEIGHTS[self.colours.matrix]
        green = 1 - red - blue
        black, gains = (
            (0, [1, 1, 1]) if self.colours.full_range else (16, [255 / 219, 255 / 224, 255 / 224])
        )
        weights = np.array(gains) * np.array([
            [1, 2 * (1 - blue), 0],
            [1, -2 * blue * (1 - blue) / green, -2 * red * (1 - red) / green],
            [1, 0, 2 * (1 - red)],
        ])  # fmt: skip
        return np.column_stack([weights, -weights @ [black, 128, 128]])

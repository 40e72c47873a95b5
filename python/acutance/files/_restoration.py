"""A restoration as the work of a file job."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from acutance.measure._box import Box
    from acutance.psf._kernel import Kernel
    from acutance.restore._restorer import Progress, Restorer
    from acutance.restore._settings import Settings


@dataclass(frozen=True)
class Restoration:
    """The kernel and the region are on the upright picture."""

    kernel: "Kernel"
    settings: "Settings"
    region: "Box | None" = None
    progress: "Progress | None" = None  # through one picture's tiles

    def for_plane(
        self,
        peak: int,
        black_and_white: tuple[int, int] | None = None,
        steps: tuple[int, int] = (1, 1),
        *,
        is_chroma: bool = False,
    ) -> "Restorer":
        """`steps` are the rows and the columns of the picture to each sample of the plane."""
        from acutance.psf._kernel import reduced
        from acutance.restore._levels import Levels
        from acutance.restore._restorer import Restorer

        (down, across), region = steps, self.region
        if region is not None:
            x, y, width, height = region
            left, top = x // across, y // down
            region = left, top, (x + width) // across - left, (y + height) // down - top
        is_linear = self.settings.light == "linear" and not is_chroma
        return Restorer(
            reduced(self.kernel, down, across),
            self.settings,
            Levels(peak, *black_and_white or (0, peak), is_linear),
            region=region,
            progress=self.progress,
        )

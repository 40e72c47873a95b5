"""What a camera does to a scene, in the order in which it does it.

Scenes are HxWx3 floats from 0 to 1, as a perfect camera would encode them. Levels are 8-bit codes.
"""

from dataclasses import dataclass
from typing import Any, Literal

import cv2
import numpy as np
from numpy.typing import NDArray

from training import compression
from training.compression import Codes

Floats = NDArray[Any]
Random = np.random.Generator

BT601 = 0.299, 0.587, 0.114
_DEMOSAICERS = {"bilinear": cv2.COLOR_BayerBG2RGB, "edges": cv2.COLOR_BayerBG2RGB_EA}
_MIDDLE = 0.2  # the light at which a sensor's noise is most seen


def gaussian(picture: Floats, sigma: float) -> Floats:
    return cv2.GaussianBlur(picture, (0, 0), sigma) if sigma > 0.15 else picture


def luma_of(colours: Floats, weights: tuple[float, float, float] = BT601) -> Floats:
    return cv2.transform(colours, np.array([weights], np.float32))


@dataclass(frozen=True)
class Lens:
    sigma: float = 0
    disc: float = 0  # the radius of defocus
    streak: tuple[float, float] = (0, 0)  # of motion, across and down
    skirt: float = 0  # the share of the light that flares four pixels wide
    corners: float = 0  # a further sigma, which grows from the middle outward

    def __call__(self, light: Floats) -> Floats:
        light = gaussian(light, self.sigma)
        if self.disc or any(self.streak):
            light = cv2.filter2D(light, -1, self._kernel())
        if self.skirt:
            light = cv2.addWeighted(light, 1 - self.skirt, gaussian(light, 4), self.skirt, 0)
        if self.corners:
            y, x = (np.linspace(-1, 1, side, dtype=np.float32) for side in light.shape[:2])
            outward = (y[:, None] ** 2 + x**2) / 2
            # Two steps, since one mix of sharp and soft would keep a sharp core.
            for share in (2 * outward).clip(0, 1), (2 * outward - 1).clip(0, 1):
                softer = gaussian(light, self.corners / 2**0.5)
                light = cv2.blendLinear(light, softer, 1 - share, share)
        return light

    def _kernel(self) -> Floats:
        fine = 5  # samples to a pixel
        side = 2 * int(self.disc + max(map(abs, self.streak)) / 2 + 1.5) + 1
        places = (np.arange(side * fine) - (side * fine - 1) / 2) / fine
        across, down = self.streak
        spot = sum(
            np.hypot(places[:, None] - t * down, places - t * across) <= max(self.disc, 0.2)
            for t in np.linspace(-0.5, 0.5, 21 if any(self.streak) else 1)
        )
        kernel = np.reshape(spot, (side, fine, side, fine)).sum(axis=(1, 3))
        return np.asarray(kernel / kernel.sum(), np.float32)


@dataclass(frozen=True)
class Sensor:
    electrons: float  # for white: about 250 in a dim room, and 5,000 in the sun
    read_noise: float = 2  # in electrons
    mosaic: Literal["none", "bilinear", "edges", "gradients"] = "gradients"

    def __call__(self, light: Floats, random: Random) -> Floats:
        if self.mosaic == "none":
            return self._counted(light, random)
        raw = light[..., 1].copy()
        raw[::2, ::2], raw[1::2, 1::2] = light[::2, ::2, 0], light[1::2, 1::2, 2]
        raw = self._counted(raw, random)
        if self.mosaic == "gradients":
            return _by_gradients(raw)
        whole = (raw.clip(0, 1) * 65535).astype(np.uint16)
        return np.asarray(cv2.cvtColor(whole, _DEMOSAICERS[self.mosaic]), np.float32) / 65535

    def _counted(self, light: Floats, random: Random) -> Floats:
        spread = np.sqrt(np.maximum(light, 0) * self.electrons + self.read_noise**2)
        noise = random.standard_normal(light.shape, np.float32) * spread / self.electrons
        return np.asarray(light + noise, np.float32)


def _by_gradients(raw: Floats) -> Floats:
    """Green is corrected by the other colours' curvature, and they follow green."""
    sites = np.zeros((2, *raw.shape), np.float32)
    sites[0, ::2, ::2] = sites[1, 1::2, 1::2] = 1
    cross = np.zeros((5, 5), np.float32)
    cross[2] += np.array([-1, 2, 2, 2, -1]) / 8
    cross += cross.T.copy()
    green = np.where(sites.any(axis=0), cv2.filter2D(raw, -1, cross), raw)
    tent = np.array([0.5, 1, 0.5], np.float32)
    red, blue = (green + cv2.sepFilter2D((raw - green) * own, -1, tent, tent) for own in sites)
    return cv2.merge([red, green, blue])


@dataclass(frozen=True)
class Camera:
    lens: Lens = Lens()
    sensor: Sensor | None = None
    gamma: float = 2.2  # with 1, the lens and the noise act on the codes, as in an instrument
    # Below 1 the sensor has fewer pixels than the picture, which is enlarged; above, more.
    resolution: float = 1
    interpolation: int = cv2.INTER_CUBIC
    grain: float = 0  # noise that does not depend on the light
    clumping: float = 0  # the sigma that the grain is blurred by
    denoiser: Literal["none", "blur", "bilateral", "median", "coring"] = "none"
    denoising: float = 0.7  # from 0 to 1
    sharpening: float = 0  # the amount of its own unsharp mask
    halo: float = 1  # and that mask's sigma
    weights: tuple[float, float, float] = BT601
    is_deep: bool = False  # whether it has more than 8 bits
    codec: Literal["none", "jpeg", "mjpeg", "libx264", "mpeg4"] = "none"
    quality: int = 0  # JPEG's; or the quantiser
    is_crf: bool = False  # whether x264 takes that as a constant rate factor

    def shoot(self, scenes: list[Floats], random: Random) -> list[Codes]:
        """The luma of consecutive frames."""
        return self.compressed([self.developed(scene, random) for scene in scenes])

    def compressed(self, frames: list[Codes]) -> list[Codes]:
        if self.codec == "jpeg":
            return [compression.jpeg(frame, self.quality) for frame in frames]
        if self.codec != "none":
            return compression.video(frames, self.codec, self.quality, is_crf=self.is_crf)
        return frames

    def developed(self, scene: Floats, random: Random) -> Codes:
        height, width = scene.shape[:2]
        has_colour = self.sensor is not None and self.sensor.mosaic != "none"
        light = cv2.pow(scene if has_colour else luma_of(scene, self.weights), self.gamma)
        if self.resolution != 1:
            size = [2 * round(side * self.resolution / 2) for side in (width, height)]
            how = cv2.INTER_AREA if self.resolution < 1 else cv2.INTER_CUBIC
            light = cv2.resize(light, size, interpolation=how)
        light = self.lens(light)
        if self.sensor is not None:
            light = self.sensor(light, random)
        encoded = cv2.pow(light.clip(1e-6, 1), 1 / self.gamma)
        luma = 255 * (luma_of(encoded, self.weights) if has_colour else encoded)

        if self.grain:
            grain = gaussian(random.standard_normal(luma.shape, np.float32), self.clumping)
            luma += grain * (self.grain / grain.std())
        luma = self._denoised(luma)
        if self.sharpening:
            luma += self.sharpening * (luma - gaussian(luma, self.halo))
        if self.resolution != 1:
            how = self.interpolation if self.resolution < 1 else cv2.INTER_AREA
            luma = cv2.resize(luma.clip(0, 255), (width, height), interpolation=how)
        luma = luma.clip(0, 255)
        return luma if self.is_deep else np.rint(luma).astype(np.uint8)

    def _denoised(self, luma: Floats) -> Floats:
        noise = max(self._noise(), 0.5)
        if self.denoiser == "blur":
            calm = gaussian(luma, 0.8)
        elif self.denoiser == "bilateral":
            calm = cv2.bilateralFilter(luma, 5, 2.5 * noise, 1.3)
        elif self.denoiser == "median":
            calm = cv2.medianBlur(luma, 3)
        elif self.denoiser == "coring":
            calm = luma - (luma - gaussian(luma, 0.9)).clip(-2 * noise, 2 * noise)
        else:
            return luma
        return cv2.addWeighted(luma, 1 - self.denoising, calm, self.denoising, 0)

    def _noise(self) -> float:
        """What the camera expects of its own noise, in the middle tones."""
        if self.sensor is None:
            return self.grain
        slope = 255 / self.gamma * _MIDDLE ** (1 / self.gamma - 1)
        return float(np.hypot(self.grain, 0.7 * slope * (_MIDDLE / self.sensor.electrons) ** 0.5))

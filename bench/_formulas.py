"""The masking family as written with OpenCV and NumPy, on float32 luma in code values."""

from collections.abc import Callable
from typing import Any

import cv2
import numpy as np

import acutance as ac
from acutance._pixels import Pixels

Formula = Callable[[Any, Pixels], Any]


def blur(x: Pixels, sigma: float) -> Pixels:
    side = 2 * int(np.ceil(3 * sigma)) + 1
    return cv2.GaussianBlur(x, (side, side), sigma, borderType=cv2.BORDER_REPLICATE) if sigma else x


def moved(x: Pixels, across: int, down: int) -> Pixels:
    padded = cv2.copyMakeBorder(x, 8, 8, 8, 8, cv2.BORDER_REPLICATE)
    return padded[8 - down :, 8 - across :][: len(x), : x.shape[1]]


def on_axes(x: Pixels, term: Callable[[Pixels, Pixels], Any]) -> Any:
    return term(moved(x, 1, 0), moved(x, -1, 0)) + term(moved(x, 0, 1), moved(x, 0, -1))


def relative(formula: Formula) -> Formula:
    def scaled(f: Any, x: Pixels) -> Any:
        light = np.maximum(x, 2.55)
        mean = cv2.mean(light)[0]
        return mean * formula(f, light / mean)

    return scaled


def rational(g: Callable[[Pixels, Pixels, Pixels], Any]) -> Formula:
    def formula(f: Any, x: Pixels) -> Any:
        def term(a: Pixels, b: Pixels) -> Any:
            activity = g(a, x, b)
            return (2 * x - a - b) * 2 * f.g0 * activity / (activity**2 + f.g0**2)

        return x + f.amount * on_axes(x, term)

    return formula


def designed(radius: int) -> Formula:
    kernels: dict[object, Pixels] = {}

    def formula(f: Any, x: Pixels) -> Any:
        if f not in kernels:
            each_way = np.fft.fftfreq(2 * radius + 1)
            spread = np.fft.ifft2(f.transfer(np.hypot(each_way[:, None], each_way))).real
            kernels[f] = np.fft.fftshift(spread).astype(np.float32)
        return (x - f.b * cv2.filter2D(x, -1, kernels[f], borderType=cv2.BORDER_REPLICATE)) / (
            1 - f.b
        )

    return formula


def herschel(f: Any, u: Pixels) -> Any:
    first, second = blur(1 / u, f.sigma1), blur(1 / u, f.sigma2)
    return (cv2.pow(first, -f.gamma1) - f.a * cv2.pow(second, -f.gamma2)) / (1 - f.a)


def homomorphic(f: Any, u: Pixels) -> Any:
    density = cv2.log(u)
    return cv2.exp(f.gamma * (density - f.b * blur(density, f.sigma)) / (1 - f.b))


def balanced(f: Any, x: Pixels) -> Any:
    return blur(x, f.sigma1) - blur(x, f.sigma2)


FORMULAS: dict[Callable[[], ac.Filter], Formula] = {
    ac.LinearMask: lambda f, x: (x - f.b * blur(x, f.sigma)) / (1 - f.b),
    ac.DualSpot: lambda f, x: f.w1 * blur(x, f.sigma1) - f.w2 * blur(x, f.sigma2),
    ac.Homomorphic: relative(homomorphic),
    ac.IdealMask: designed(16),
    ac.LensMask: designed(4),
    ac.MultiplicativeMask: relative(lambda f, u: u * (1 - f.b * (blur(u, f.sigma) - 1))),
    ac.PhotographicMask: relative(lambda f, u: u * blur(cv2.pow(u, -f.gamma), f.sigma)),
    ac.Transparencies: relative(
        lambda f, u: cv2.pow(blur(u, f.sigma1), f.gamma1) * cv2.pow(blur(u, f.sigma2), -f.gamma2)
    ),
    ac.FluoroDodge: relative(
        lambda f, u: u * (1 - f.a * blur(cv2.pow(blur(u, f.sigma1), f.gamma), f.sigma2)) / (1 - f.a)
    ),
    ac.Herschel: relative(herschel),
    ac.VelocityDodge: relative(lambda f, u: u * blur(1 / blur(u, f.sigma), f.sigma)),
    ac.ClosedLoopDodge: relative(
        lambda f, u: u * (1 + f.k) * blur(1 / (blur(u, f.sigma) + f.k), f.sigma)
    ),
    ac.BalancedMask: lambda f, x: 127.5 + f.amount * balanced(f, x),
    ac.ToneLine: lambda f, x: 255 + f.contrast * (balanced(f, x) + f.threshold),
    ac.Relief: lambda f, x: 127.5 + f.amount * (x - moved(x, f.across, f.down)),
    ac.PseudoRelief: lambda f, x: (x - f.b * moved(x, f.across, f.down)) / (1 - f.b),
    ac.Cubic: lambda f, x: x + f.amount * on_axes(x, lambda a, b: (2 * x - a - b) * (a - b) ** 2),
    ac.Teager: lambda f, x: x + on_axes(x, lambda a, b: x * x - a * b) / f.scale,
    ac.OrderStatistic: lambda f, x: x + 4 * f.amount * (cv2.medianBlur(x, 3) - cv2.blur(x, (3, 3))),
    ac.RationalVariance: rational(lambda a, x, b: (a - b) ** 2 / 6 + (2 * x - a - b) ** 2 / 18),
    ac.RationalTeager: rational(lambda a, x, b: abs(x * x - a * b)),
}

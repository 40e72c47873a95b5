"""Each setting in plain words, for the window and the page."""

from typing import NamedTuple


class Wording(NamedTuple):
    title: str
    about: str


# The first of these that a filter has is the one that people reach for.
STRENGTHS = (
    *("strength", "amount", "luma_amount", "percent", "gain", "sharpness", "contrast"),
    *("b", "a", "k", "w2", "gamma2", "gamma", "scale", "sigma"),
)

_STRENGTH = Wording("Strength", "How much the picture is changed.")
_USUAL = {
    **dict.fromkeys(
        ("strength", "amount", "luma_amount", "percent", "gain", "sharpness"), _STRENGTH
    ),
    "a": Wording("Strength", "How much bright areas are held back."),
    "across": Wording("Shift across", "How far the copy is moved to the right, in pixels."),
    "axes": Wording("Directions", "xy is both. x alone suits interlaced video."),
    "b": Wording("Strength", "The share of the blurred copy that is taken away."),
    "blur": Wording("Blur to undo", "The camera's blur in pixels, as measured."),
    "chroma_amount": Wording("Colour strength", "How much the edges of colours are sharpened."),
    "chroma_msize_x": Wording("Colour width", "The width of the mask for colour, in pixels."),
    "chroma_msize_y": Wording("Colour height", "The height of the mask for colour, in pixels."),
    "contrast": Wording("Strength", "How black the lines are."),
    "crispness": Wording("Crispness", "Steepens edges. At 0 it only restores."),
    "damped": Wording("Fade the mask", "Sharper, with more halo."),
    "defocus": Wording("Defocus", "How far out of focus the mask's lens is."),
    "diameter": Wording("Detail size", "The width of the lens's blur, in pixels."),
    "down": Wording("Shift down", "How far the copy is moved down, in pixels."),
    "effort": Wording("Effort", "Higher looks better; lower runs faster."),
    "g0": Wording("Contrast to favour", "Raise it if noise is being sharpened."),
    "gamma": Wording("Tone contrast", "The contrast of the mask or the print."),
    "gamma1": Wording("Picture contrast", "The contrast of the sharp copy."),
    "gamma2": Wording("Mask contrast", "The contrast of the blurred copy."),
    "k": Wording("Gentleness", "Higher evens out the lighting less."),
    "light": Wording("Light", "Linear keeps brightness truer, but is slower."),
    "limit": Wording("Halo limit", "The most that any pixel may change."),
    "luma_msize_x": Wording("Mask width", "The width of the mask, in pixels."),
    "luma_msize_y": Wording("Mask height", "The height of the mask, in pixels."),
    "mode": Wording("Mask", "Subtracted (linear), or printed through."),
    "neighbours": Wording("Neighbours", "8 also compares along the diagonals."),
    "noise": Wording("Noise to calm", "The camera's noise, as measured."),
    "passes": Wording("Passes", "How many times the filter is repeated."),
    "radius": Wording("Detail size", "The size of what is sharpened, in pixels."),
    "scale": Wording("Gentleness", "Higher sharpens less."),
    "sigma": Wording("Detail size", "The size of what is brought out, in pixels."),
    "sigma1": Wording("First blur", "The width of the first blur, in pixels."),
    "sigma2": Wording("Second blur", "The width of the second blur, in pixels."),
    "temporal": Wording("Steadying", "Averages noise away over earlier frames."),
    "threshold": Wording("Noise threshold", "Fainter detail than this is left alone."),
    "w1": Wording("First weight", "How much of the first blur is kept."),
    "w2": Wording("Second weight", "How much of the second blur is taken away."),
}
_OWN = {("imagemagick", "radius"): Wording("Reach", "Where the mask is cut off; 0 chooses.")}


def wording_of(filter: str, setting: str) -> Wording:
    return _OWN.get((filter, setting)) or _USUAL.get(setting) or Wording(setting, "")

"""Auto's analysis and networks in float64, from the models' files and docs/auto.md's formulas.

The layers round where the core does, as one step of a byte would be amplified by the next layer.
It is for stills of whole cells, with noise and so nothing that passes for drawn, and no steepening.
"""

from pathlib import Path

import numpy as np

from support.reference import lanczos

MODELS = Path(__file__).parents[2] / "cpp/models"
SQUARE = [(y, x) for y in (-1, 0, 1) for x in (-1, 0, 1)]
CROSS = [(y, x) for y, x in SQUARE if not (y and x)]
RINGS = (1, 2), (0, 1), (1, 1), (0, 2)


def read_model(name, folder=MODELS):
    model = {}
    for paragraph in (folder / f"{name}.txt").read_text().split("\n\n")[1:]:
        tensor, shape, kind, *values = paragraph.split()
        divisor = 1 if kind == "bytes" else int(kind[1:])
        model[tensor] = np.array(values, float).reshape(*map(int, shape.split("x"))) / divisor
    return model


def dense(model, name, inputs):
    return inputs @ model[f"{name}.weights"].T + model[f"{name}.bias"]


def ramp(values, low, high):
    return ((values - low) / (high - low)).clip(0, 1)


def shifted(x, down, right):
    rows, columns = (
        (np.arange(n) + by).clip(0, n - 1) for n, by in zip(x.shape, (down, right), strict=False)
    )
    return x[rows][:, columns]


def blockiness(cell):
    by_phase = np.zeros(8)
    for top in 0, 17, 34, 51:
        for left in 0, 17, 34, 51:
            steps = abs(np.diff(cell[top : top + 12, left : left + 11], 3)).sum(axis=0)
            by_phase[(left + np.arange(8)) % 8] += steps / (steps.mean() + 4) / 16
    return by_phase.max() - by_phase.mean()


def features_of(cell, analysis):
    basis, bands = analysis["basis"], np.split(np.arange(12), [1, 2, 4, 6, 9])
    found, blocks = [], (blockiness(cell), blockiness(cell.T))
    for top in 0, 17, 34, 51:
        for left in 0, 17, 34, 51:
            patch = cell[top : top + 12, left : left + 12]
            power = (basis @ patch @ basis.T) ** 2
            steepest = max(abs(np.diff(patch, axis=axis)).max() for axis in (0, 1))
            means = [power[np.ix_(down, across)].mean() for down in bands for across in bands]
            logs = np.log2(np.array([*means[1:], np.ptp(patch) ** 2, steepest**2]) + 0.001) / 8
            hidden = dense(analysis, "patch", np.r_[patch.mean() / 128 - 1, logs, blocks]).clip(0)
            finest = np.maximum.outer(np.arange(12), np.arange(12))
            detail = np.array([power[finest >= 6].sum(), power[finest // 2 == 2].sum()])
            amplitudes = ramp(np.ptp(patch), 24, 80) * np.sqrt(detail)
            found.append(np.r_[dense(analysis, "features", hidden).clip(0), amplitudes])
    return np.mean(found, axis=0)


def analysed(luma, analysis):
    """At each corner of the cells: the context, and the richness."""
    cells = np.array(
        [
            [features_of(cell, analysis) for cell in np.split(strip, luma.shape[1] // 64, axis=1)]
            for strip in np.split(luma, len(luma) // 64)
        ]
    )
    near, wide = (
        np.array(
            [
                [
                    cells[max(y - r, 0) : y + r, max(x - r, 0) : x + r].mean(axis=(0, 1))
                    for x in range(cells.shape[1] + 1)
                ]
                for y in range(len(cells) + 1)
            ]
        )
        for r in (1, 3)
    )
    pooled = (np.log2(np.dstack([near[..., :-2], wide[..., :-2]]) + 0.01) + 2) / 2
    embedding = dense(analysis, "embedding", dense(analysis, "place", pooled).clip(0)).clip(0)
    context = np.dstack([pooled, embedding, np.zeros(pooled.shape[:2])])
    return context, (wide[..., -2] + 0.016) / (wide[..., -1] + 0.02)


def rounded(values):
    return np.floor(values + 0.5)


def by_block(corners, blocks=32):
    """Words, from the corners of cells to each 2x2 block of the result."""
    corners = rounded(corners)
    for axis in 0, 1:
        places = np.arange(blocks * (corners.shape[axis] - 1))
        share = np.expand_dims(places % blocks / blocks, (1 - axis, 2))
        first, second = (corners.take(places // blocks + i, axis) for i in (0, 1))
        corners = first + rounded(share * (second - first))
    return corners


def by_pixel(blocks):
    return blocks.repeat(2, axis=0).repeat(2, axis=1)


def products(taps, model, name):
    """Times the scale that the core's gains have."""
    inputs = np.stack(taps, axis=2).reshape(*taps[0].shape[:2], len(taps), -1, 4)
    sums = np.einsum("yxtpc,optkc->yxok", inputs, model[f"{name}.weights"], optimize=True)
    return rounded((sums.reshape(*sums.shape[:2], -1) + model.get(f"{name}.bias", 0)) / 4) / 2**15


def gated(x, model, name, flat, busy):
    size, x = abs(x).clip(0, 255), x.clip(-128, 127)
    hidden = products([*(shifted(size, *each) for each in CROSS), x], model, f"{name}.squeeze")
    hidden = rounded(hidden * model[f"{name}.squeeze.scales"]).clip(0, 255)
    opening = rounded(products([hidden], model, f"{name}.expand") * model[f"{name}.expand.scales"])
    opening = (opening + rounded(abs(x) * model[f"{name}.own"] / 256)).clip(0, 255)
    return x * (flat + rounded((busy - flat) * opening / 256)) / 256


def ring(luma, down, right):
    places = {
        (s * y, t * x) for y, x in ((down, right), (right, down)) for s in (1, -1) for t in (1, -1)
    }
    return (luma - np.mean([shifted(luma, *each) for each in places], axis=0)).clip(-128, 128)


def network(luma, model, context, share, *, doubles=False):
    bounds = model["gains.bounds"]
    fitted = dense(model, "gains", dense(model, "hidden", context).clip(0))[..., : len(bounds)]
    gains = np.where(bounds > 0, bounds * fitted / (1 + abs(fitted)), 2 ** fitted.clip(max=15))
    gains[..., :4] *= share
    gains[..., -4:] *= share
    gains = list(by_block(gains, 64 if doubles else 32).transpose(2, 0, 1))

    def next_gains(count):
        return np.dstack([gains.pop(0) for _ in range(count)])

    rings = np.dstack([ring(luma, *each) for each in RINGS])
    if doubles:
        skip = luma + (rings * next_gains(4)).sum(axis=2) / 4096
        skip = lanczos(skip, (2 * len(luma), 2 * luma.shape[1]))
        slopes = [(shifted(luma, y, x) - shifted(luma, -y, -x)) / 4 for y, x in ((0, 1), (1, 0))]
        x = np.dstack([rings[..., :2], *slopes]) * next_gains(4) / 128
    else:
        skip = luma + (rings * by_pixel(next_gains(4))).sum(axis=2) / 4096
        x = rings[..., 0].reshape(len(luma) // 2, 2, -1, 2).swapaxes(1, 2)
        x = x.reshape(len(x), -1, 4) * next_gains(1) / 128
    for name in dict.fromkeys(each.split(".")[0] for each in model if each.startswith("layer")):
        if f"{name}.own" in model:
            x = gated(rounded(x), model, name, next_gains(x.shape[2]), next_gains(x.shape[2]))
        else:
            x = products(
                [shifted(rounded(x).clip(-128, 127), *each) for each in SQUARE], model, name
            )
            x = x * next_gains(x.shape[2])
    return skip + rounded(x).reshape(len(x), -1, 2, 2).swapaxes(1, 2).reshape(skip.shape) / 16


def restored(luma, effort, *, doubles=False):
    """In codes."""
    analysis = read_model("analysis")
    context, richness = analysed(luma, analysis)
    figures = dense(analysis, "figures", context[..., 64:-1])
    blur, noise, damage = figures[..., 0], *(4 ** figures[..., i] - 0.15 for i in (1, 3))
    is_fine = (1 - ramp(blur, 0.3, 0.5)) * ramp(richness, 0.95, 1.1)
    doubt = ramp(figures[..., 5], -2.6, -1) * is_fine
    is_noisy = ramp(noise, 2.6, 4.5) * (1 - doubt)
    is_damaged = ramp(damage, 2, 3.5) * (1 - is_fine)
    plainness = 1 / (1 + np.exp(-figures[..., 8]))
    is_faulty = (ramp(blur, 0.7, 1) + is_noisy + 0.4 * is_damaged).clip(0, 1)
    is_crisp = ramp(richness, 0.78, 0.9) * (1 - is_faulty)
    is_chart = ramp(richness, 1.1, 1.8) * (1 - is_noisy - is_damaged).clip(0)
    is_enlarged = ramp(blur, 0.9, 1.15) * (1 - ramp(noise, 0.9, 1.4)) * (1 - plainness)
    share = (1 - (0.7 + 0.3 * doubt) * is_crisp) * (1 - is_chart) * (1 - 0.35 * is_enlarged)
    if doubles:
        result = network(luma, read_model(f"{effort}_2x"), context, 1, doubles=True)
    else:
        result = network(luma, read_model(effort), context, share[..., None])

    margin = 0.09 + 0.2 * ramp(noise, 1, 3) + 3 * plainness**2
    margin = (margin + 1).clip(max=3.5) if doubles else margin
    margin = by_pixel(by_block(8192 * margin[..., None]))[..., 0] / 8192
    places = (0, 1), (1, 0), (0, 3), (3, 0), (2, 2), (2, -2)
    pairs = np.array([[shifted(luma, s * y, s * x) for s in (1, -1)] for y, x in places])
    low, high = pairs.min(axis=(0, 1)).clip(max=luma), pairs.max(axis=(0, 1)).clip(luma)
    depth = (pairs.min(axis=1).max(axis=0) - luma).clip(0, 63)
    ridge = (luma - pairs.max(axis=1).min(axis=0)).clip(0, 63)
    limits = low - margin * depth, high + margin * ridge
    return result.clip(*(map(by_pixel, limits) if doubles else limits))

"""Auto's survey and networks in float64, from the text of the weights and docs/auto.md's formulas.

It is for stills of whole cells, with noise and so nothing that passes for drawn, and no steepening.
"""

import re
from pathlib import Path

import numpy as np

WEIGHTS = Path(__file__).parents[2] / "cpp/core/auto_weights.cpp"


def read_weights(path=WEIGHTS):
    """By object, each name's arrays in order."""
    found = {}
    for name, text in re.findall(r"const \w+ k(\w+)\S* = (.*?);", path.read_text(), re.DOTALL):
        arrays = found.setdefault(name.lower(), {})
        for label, numbers in re.findall(r"// (\w+)\n\{([^}]*)\}", text):
            values = np.array(numbers.replace("F", "").split(","), float)
            arrays.setdefault(label, []).append(values if label == "waves" else values / 4096)
    return found


def dense(arrays, name, inputs, index=0):
    bias = arrays[f"{name}_bias"][index]
    return inputs @ arrays[name][index].reshape(len(bias), -1).T + bias


def rough_log(values):
    whole = np.floor(np.log2(values))
    return whole + values / 2**whole - 1


def rough_exp(powers):
    return 2 ** np.floor(powers) * (1 + powers % 1)


def ramp(values, low, high):
    return ((values - low) / (high - low)).clip(0, 1)


def evidence_of(cell, survey):
    waves, groups = survey["waves"][0].reshape(12, 12), np.split(np.arange(12), [1, 2, 4, 6, 9])
    found = []
    for top in 0, 17, 34, 51:
        for left in 0, 17, 34, 51:
            patch = cell[top : top + 12, left : left + 12]
            power = (waves @ patch @ waves.T) ** 2
            steepest = max(abs(np.diff(patch, axis=axis)).max() for axis in (0, 1))
            means = [power[np.ix_(down, across)].mean() for down in groups for across in groups]
            logs = rough_log(np.array([*means[1:], np.ptp(patch) ** 2, steepest**2]) + 0.01) / 8
            hidden = dense(survey, "patch", np.r_[patch.mean() / 128 - 1, logs]).clip(0)
            finest = np.maximum.outer(np.arange(12), np.arange(12))
            detail = np.array([power[finest >= 6].sum(), power[finest // 2 == 2].sum()])
            amplitudes = ramp(np.ptp(patch), 24, 80) * rough_exp(rough_log(detail + 1e-6) / 2)
            found.append(np.r_[dense(survey, "evidence", hidden).clip(0), amplitudes])
    return np.mean(found, axis=0)


def surveyed(luma, survey):
    """At each corner of the cells: the traits, and the richness."""
    cells = np.array(
        [
            [evidence_of(cell, survey) for cell in np.split(strip, luma.shape[1] // 64, axis=1)]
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
    pooled = (rough_log(np.dstack([near[..., :-2], wide[..., :-2]]) + 0.01) + 2) / 2
    traits = dense(survey, "traits", dense(survey, "place", pooled).clip(0)).clip(0)
    return traits, (wide[..., -2] + 0.016) / (wide[..., -1] + 0.02)


def by_block(corners):
    """From the corners of cells to each 2x2 block."""
    for axis in 0, 1:
        places = np.arange(32 * (corners.shape[axis] - 1))
        share = np.expand_dims(places % 32 / 32, (1 - axis, 2))
        first, second = (corners.take(places // 32 + i, axis) for i in (0, 1))
        corners = first + share * (second - first)
    return corners


def convolved(x, weights, taps):
    padded, (height, width, inputs) = np.pad(x, [(1, 1), (1, 1), (0, 0)], "edge"), x.shape
    around = np.dstack([padded[tap // 3 :][:height, tap % 3 :][:, :width] for tap in taps])
    return around @ weights.reshape(-1, len(taps) * inputs).T


def after_round(x, arrays, index, traits, share):
    own = {name: each[index] for name, each in arrays.items()}
    fitted = dense(arrays, "tuning", traits, index)
    scale, calm, busy = np.split(fitted / (1 + abs(fitted)), 3, axis=2)
    scale, calm, busy = map(by_block, (((1 + scale) / 2) ** 3, calm * share, busy * share))

    response = convolved(x, own["analysis"], range(9))
    level = (scale * response).clip(-4, 4)
    hidden = convolved(abs(level), own["around"], [1, 3, 4, 5, 7])
    hidden += convolved(level, own["signs"], [4]) + own["hidden_bias"] / 1024
    gate = convolved(hidden.clip(0, 32), own["gates"], [4]) + own["gate_bias"] / 1024
    gate += own["own"].reshape(-1, 2).sum(axis=1) * abs(level)
    weighed = response * (calm + (busy - calm) * gate.clip(0, 1))
    return x + convolved(weighed, own["synthesis"], range(9))


def network(luma, arrays, traits, share):
    height, width = luma.shape
    x = luma.reshape(height // 2, 2, width // 2, 2).swapaxes(1, 2).reshape(height // 2, -1, 4)
    for index in range(len(arrays["analysis"])):
        x = after_round(x, arrays, index, traits, share)
    return x.reshape(height // 2, -1, 2, 2).swapaxes(1, 2).reshape(luma.shape)


def restored(luma, effort):
    """In codes."""
    weights = read_weights()
    traits, richness = surveyed(luma, weights["survey"])
    figures = dense(weights["survey"], "figures", traits)
    blur, noise = figures[..., 0], rough_exp(2 * figures[..., 1]) - 0.3
    is_faulty = (ramp(blur, 0.7, 1) + ramp(noise, 2.6, 4.5)).clip(0, 1)
    plainness = 1 / (1 + rough_exp(-1.44 * figures[..., 6:7]))
    spared = 0.7 * ramp(richness, 0.78, 0.9) + 0.3 * ramp(richness, 1.5, 3)
    is_enlarged = ramp(blur, 0.9, 1.15) * (1 - ramp(noise, 0.9, 1.4)) * (1 - plainness[..., 0])
    share = (1 - spared * (1 - is_faulty)) * (1 - 0.35 * is_enlarged)
    result = network(luma, weights[effort], traits, share[..., None])

    margin = by_block(0.01 + 0.5 * plainness**2)[..., 0].repeat(2, axis=0).repeat(2, axis=1)
    places = [(0, 0), (2, 2), (2, -2), (0, 1), (1, 0), (0, 3), (3, 0)]
    padded, (height, width) = np.pad(luma, 3, "edge"), luma.shape
    around = [
        padded[3 + s * y :][:height, 3 + s * x :][:, :width] for y, x in places for s in (1, -1)
    ]
    low, high = np.min(around, axis=0), np.max(around, axis=0)
    return result.clip(low - margin * (high - low), high + margin * (high - low))

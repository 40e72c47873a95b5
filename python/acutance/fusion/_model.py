"""Written by tools/fit_fusion.py."""

# The logarithms of the factors for the blur and the noise, and a blend's two logits.
BIASES = (-0.084, 0.116, -1.196, 1.533)
# Each one's mean and deviation, and then its weights for those four.
FEATURES = {
    "blur": (0.423, 0.374, -0.043, 0.183, -0.014, -0.441),
    "coarse blur": (-0.004, 0.194, 0.004, 0.09, 0.449, 0.014),
    "spectral blur": (0.083, 0.173, -0.02, 0.011, 0.098, 0.002),
    "detail": (2.165, 0.576, -0.085, 0.106, 0.193, 0.399),
    "noise of the mean": (-0.046, 0.971, 0.015, -0.123, -0.163, -0.027),
    "noise of a frame": (0.714, 1.039, -0.019, -0.119, 0.061, 0.208),
    "frames": (2.293, 0.855, 0.007, -0.065, -0.404, 0.071),
    "finest band": (-0.289, 0.256, 0.004, 0.15, 0.039, 0.242),
    "fine edges": (0.296, 0.155, -0.12, -0.055, 0.025, -0.296),
    "coarse edges": (0.62, 0.253, 0.073, -0.099, 0.181, 0.647),
    "kurtosis": (0.552, 0.181, -0.082, 0.167, -0.07, -0.326),
    "likeness": (0.123, 0.236, -0.024, 0.126, 0.167, -0.266),
    "novelty": (0.784, 0.365, -0.006, -0.119, -0.112, -0.225),
    "halo": (0.096, 0.219, 0.037, 0.051, -0.604, 0.432),
}

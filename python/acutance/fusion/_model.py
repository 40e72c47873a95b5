"""Written by tools/fit_fusion.py."""

# The logarithms of the factors for the blur and the noise, and a blend's two logits.
BIASES = (-0.115, 0.091, -1.226, 1.638)
# Each one's mean and deviation, and then its weights for those four.
FEATURES = {
    "blur": (0.423, 0.375, -0.034, 0.197, 0.025, -0.486),
    "coarse blur": (-0.004, 0.194, 0.01, 0.106, 0.479, -0.01),
    "spectral blur": (0.083, 0.173, -0.018, 0.011, 0.104, -0.015),
    "detail": (2.165, 0.576, -0.083, 0.11, 0.234, 0.393),
    "noise of the mean": (-0.046, 0.971, 0.019, -0.104, -0.149, -0.067),
    "noise of a frame": (0.714, 1.039, -0.019, -0.116, 0.07, 0.205),
    "frames": (2.291, 0.855, 0.01, -0.054, -0.407, 0.067),
    "finest band": (-0.289, 0.257, 0.002, 0.144, -0.009, 0.274),
    "fine edges": (0.296, 0.155, -0.124, -0.04, 0.046, -0.267),
    "coarse edges": (0.62, 0.253, 0.078, -0.108, 0.205, 0.613),
    "kurtosis": (0.552, 0.181, -0.082, 0.169, -0.063, -0.348),
    "likeness": (0.123, 0.235, -0.026, 0.133, 0.183, -0.27),
    "novelty": (0.784, 0.365, -0.003, -0.12, -0.123, -0.233),
    "halo": (0.048, 0.11, -0.016, 0.036, -0.645, 0.525),
}

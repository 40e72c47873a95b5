"""Written by tools/fit_fusion.py."""

# The logarithms of the factors for the blur and the noise, and a blend's two logits.
BIASES = (-0.065, -0.027, 0.608, 1.554)
# Each one's mean and deviation, and then its weights for those four.
FEATURES = {
    "blur": (0.426, 0.374, -0.03, 0.157, -0.13, -0.599),
    "coarse blur": (-0.006, 0.193, 0.039, 0.082, -0.385, -0.271),
    "spectral blur": (0.089, 0.174, -0.005, 0.015, 0.091, -0.272),
    "detail": (2.165, 0.575, -0.069, 0.092, -0.216, 0.092),
    "noise of the mean": (-0.044, 0.972, 0.036, -0.141, 0.074, -0.402),
    "noise of a frame": (0.717, 1.043, -0.006, -0.049, 0.169, 0.373),
    "frames": (2.237, 0.853, 0.009, -0.068, 0.368, 0.037),
    "finest band": (-0.29, 0.255, 0.003, 0.179, -0.032, 0.397),
    "fine edges": (0.296, 0.155, -0.104, -0.053, -0.089, -0.306),
    "coarse edges": (0.62, 0.253, 0.081, -0.084, -0.116, 0.614),
    "kurtosis": (0.551, 0.181, -0.06, 0.152, 0.007, -0.532),
    "likeness": (0.123, 0.235, -0.01, 0.128, -0.267, -0.415),
    "novelty": (0.784, 0.365, -0.005, -0.096, 0.243, -0.525),
    "halo": (0.097, 0.224, 0.018, 0.046, 0.453, 0.397),
}

"""The trainer, for a few steps. filters/test_auto_network.py holds the core to the weights."""

import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import auto_reference
from support.pictures import degraded, leaves
from support.system import must

pytestmark = pytest.mark.training

PROJECT = Path(__file__).parents[1]


def train(photos, folder):
    few = "--examples", 24, "--steps", 30, "--no-compile"
    places = "--work", folder, "--output", folder / "weights.cpp"
    must(sys.executable, "-m", "training", photos, *few, *places, cwd=PROJECT)
    return folder / "weights.cpp"


@pytest.fixture(scope="module")
def photos(tmp_path_factory):
    folder = tmp_path_factory.mktemp("photos")
    for seed in range(2):
        colours = np.dstack([degraded(leaves(400, 3 * seed + each)) for each in range(3)])
        Image.fromarray(colours).save(folder / f"{seed}.png")
    return folder


@pytest.fixture(scope="module")
def weights(photos, tmp_path_factory):
    return train(photos, tmp_path_factory.mktemp("work"))


def test_a_seed_gives_the_same_weights(photos, weights, tmp_path):
    assert train(photos, tmp_path).read_text() == weights.read_text()


def test_the_weights_fit_the_cores_shapes(weights):
    must("c++", "-std=c++17", "-fsyntax-only", "-Wall", "-Werror", f"-I{PROJECT}/cpp", weights)
    made, kept = auto_reference.read_weights(weights), auto_reference.read_weights()
    for part, arrays in kept.items():
        assert {name: np.shape(each) for name, each in made[part].items()} == {
            name: np.shape(each) for name, each in arrays.items()
        }


@pytest.mark.parametrize("effort", ["normal", "high"])
def test_what_is_written_is_what_was_fitted(weights, effort):
    import torch
    from training.fitting import Model
    from training.patches import features_of

    model, luma = Model(), degraded(leaves(64), 1.2, 3).astype(float)
    model.load_state_dict(torch.load(next(weights.parent.glob("*.pt")))["model"])
    with torch.no_grad():
        evidence = model.survey.evidence(torch.from_numpy(features_of(luma)))[0]
        traits = model.survey(evidence, evidence)
        fitted = model.networks[effort](torch.from_numpy(luma).float()[None, None], traits)

    written = auto_reference.read_weights(weights)
    read, _ = auto_reference.surveyed(luma, written["survey"])
    np.testing.assert_allclose(read[0, 0], traits[0], atol=0.01)
    expected = auto_reference.network(luma, written[effort], read, 1)
    within = np.s_[16:-16, 16:-16]  # the trainer's borders are not the core's
    assert abs(expected - luma)[within].max() > 0.3
    np.testing.assert_allclose(fitted[0, 0][within], expected[within], atol=0.1)

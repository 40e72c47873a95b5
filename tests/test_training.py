"""The trainer, for a few steps. filters/test_auto_network.py holds the core to the weights."""

import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import auto_reference
from support.pictures import degraded, leaves
from support.reference import lanczos
from support.system import must

pytestmark = pytest.mark.training

PROJECT = Path(__file__).parents[1]
MODELS = "analysis", "normal", "high", "normal_2x", "high_2x"


def train(photos, folder):
    few = "--examples", 24, "--length", 0.0004, "--no-compile"
    places = "--work", folder, "--output", folder
    must(sys.executable, "-m", "training", photos, *few, *places, cwd=PROJECT)
    return folder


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
    again = train(photos, tmp_path)
    for name in MODELS:
        assert (again / f"{name}.txt").read_text() == (weights / f"{name}.txt").read_text()


@pytest.mark.parametrize("name", MODELS)
def test_the_committed_models_have_the_trainers_shapes(weights, name):
    made, kept = auto_reference.read_model(name, weights), auto_reference.read_model(name)
    assert [(k, v.shape) for k, v in made.items()] == [(k, v.shape) for k, v in kept.items()]


@pytest.mark.parametrize("effort", MODELS[1:])
def test_what_is_written_is_what_was_fitted(weights, effort):
    import torch
    from training.analysis import Analysis
    from training.network import Network
    from training.patches import measured

    def loaded(name, model):
        state, _ = torch.load(next(weights.glob(f"{name}-24-*.pt")))
        torch.nn.ModuleDict({"model": model}).load_state_dict(state, strict=False)
        return model.requires_grad_(False)

    analysis, network = loaded("analysis", Analysis()), loaded(effort, Network(effort))
    luma = degraded(leaves(64), 1.2, 3).astype(float)
    features = analysis.cell_features(torch.from_numpy(measured(luma)))[0]
    context = torch.cat([analysis(features, features), torch.zeros(1, 1)], dim=1)
    fitted = network(torch.from_numpy(np.pad(luma, 5, "edge")).float()[None, None], context)

    read, _ = auto_reference.analysed(luma, auto_reference.read_model("analysis", weights))
    np.testing.assert_allclose(read[0, 0], context[0], atol=0.01)
    model, doubles = auto_reference.read_model(effort, weights), effort.endswith("_2x")
    expected = auto_reference.network(luma, model, read, 1, doubles=doubles)
    within = np.s_[16:-16, 16:-16]  # the trainer's borders are not the core's
    assert abs(expected - lanczos(luma, expected.shape))[within].max() > 0.3
    errors = abs(fitted[0, 0].numpy() - expected)[within]
    assert errors.mean() < 0.025
    # Bytes that round the other way, of which doubling has four times as many.
    assert errors.max() < (0.15 if doubles else 0.1)

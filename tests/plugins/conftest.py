from pathlib import Path

import pytest

BUILT = Path(__file__).parents[2] / "build/plugins"


def built(host, package):
    found = next((BUILT / host).glob("*acutance.*"), None)
    return found or pytest.skip(f"needs `make plugins`, with the system package {package}")


@pytest.fixture
def frei0r(monkeypatch):
    plugin = built("frei0r", "frei0r-plugins-dev")
    monkeypatch.setenv("FREI0R_PATH", str(plugin.parent))
    return plugin


@pytest.fixture
def element(monkeypatch):
    plugin = built("gstreamer", "libgstreamer-plugins-base1.0-dev")
    monkeypatch.setenv("GST_PLUGIN_PATH", str(plugin.parent))
    monkeypatch.setenv("GST_REGISTRY", str(BUILT / "registry.bin"))
    monkeypatch.setenv("G_DEBUG", "fatal-criticals")

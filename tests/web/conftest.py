import os
import sys

import pytest
from selenium import webdriver

from support import beside_wine
from support.system import ACUTANCE, IS_WINDOWS, Running, program


class AlreadyRunning(webdriver.ChromeService):
    service_url = beside_wine.DRIVER_URL

    def start(self):
        pass

    def stop(self):
        pass


@pytest.fixture(scope="module")
def chromium():
    options = webdriver.ChromeOptions()
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in ("--headless", "--no-sandbox", "--disable-dev-shm-usage", "--no-proxy-server"):
        options.add_argument(flag)
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    if beside_wine.DRIVER_URL:
        service = AlreadyRunning(sys.executable)
    else:
        options.binary_location = program("chromium", "chromium")
        service = webdriver.ChromeService(program("chromedriver", "chromium-driver"))
    with webdriver.Chrome(options, service) as driver:
        yield driver


@pytest.fixture
def serve():
    """Starts `acutance live --serve` on a free port; its `url` is the page's, as printed."""
    started = []

    def start(*arguments, port=0, **environment):
        command = *ACUTANCE, "live", *arguments, "--no-window", "--serve", port
        live = Running(*command, env=os.environ | environment)
        started.append(live)
        printed = live.says(r"Page: +(http://127\.0\.0\.1:(\d+)/\S*)")
        live.url, live.port = printed[1], int(printed[2])
        return live

    yield start
    for live in started:
        live.__exit__(None, None, None)
        assert "Traceback" not in live.log


@pytest.fixture
def guided(tmp_path, monkeypatch):
    """Starts a command with `--guide`, in `tmp_path`."""
    started = []
    (no_browser := tmp_path / "browser.bat").write_text("@exit 0")
    monkeypatch.setenv("BROWSER", str(no_browser) if IS_WINDOWS else "true")

    def start(*arguments, **environment):
        command = *ACUTANCE, *arguments, "--guide"
        started.append(running := Running(*command, cwd=tmp_path, env=os.environ | environment))
        printed = running.says(r"Guide: (http://127\.0\.0\.1:(\d+)/\S*)")
        running.url, running.port = printed[1], int(printed[2])
        return running

    yield start
    for running in started:
        running.__exit__(None, None, None)
        assert "Traceback" not in running.log

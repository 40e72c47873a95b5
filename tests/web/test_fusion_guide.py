"""The guide for fusing, in Chromium."""

import json
import shlex
import urllib.error
import urllib.request

import imagecodecs
import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys

from support import browser, fields
from support.bursts import FRAMES
from support.system import acutance, eventually


@pytest.fixture
def running(guided, tmp_path):
    fields.write_clip(tmp_path / "clip.mkv", np.array(FRAMES))
    return guided("fuse", "clip.mkv")


def test_scrub_drag_a_box_compare_and_save(chromium, running, tmp_path):
    page = browser.Page(chromium, running.url)

    def settled():
        eventually(lambda: page["#whole"].get_attribute("data-busy") == "false")

    settled()
    assert (page["#moment-name"].text, page["#save"].is_enabled()) == ("0.24 s", False)
    middle = page.picture()
    page["#moment"].send_keys(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
    page["#earlier"].click()
    eventually(lambda: page["#moment-name"].text == "0.28 s")
    assert (page.picture() != middle).any()
    page.assert_accessible()
    drag = ActionChains(chromium).move_to_element_with_offset(page["canvas"], -200, -150)
    drag.click_and_hold().move_by_offset(400, 300).release().perform()
    page["#fuse"].click()
    eventually(lambda: "Used 13 of 13 frames, around the frame at 0.28 s" in page["#finding"].text)
    assert page["#divider"].is_displayed()
    sharp = page.picture()
    page["#strength"].send_keys(*[Keys.ARROW_LEFT] * 10)
    eventually(lambda: "--strength 0.5" in page["#command"].get_property("textContent"))
    settled()
    assert (page.picture() != sharp).any()
    page.assert_accessible()

    page = browser.Page(chromium, running.url)  # it goes on where it was
    eventually(page["#download"].is_enabled)
    downloaded = page.download("#download", tmp_path / "taken").read_bytes()
    assert imagecodecs.imread(downloaded).shape == (64, 88, 3)
    command = shlex.split(page["#command"].get_property("textContent"))
    (tmp_path / "clip-fused.png").unlink()
    assert acutance(*command[1:], cwd=tmp_path).returncode == 0
    assert (tmp_path / "clip-fused.png").read_bytes() == downloaded

    page["#back"].click()
    eventually(page["#unbox"].is_displayed)
    assert not page["#save"].is_enabled()
    assert page.errors() == []
    page["#finish"].click()
    assert running.wait() == 0


def test_requests_need_the_token_and_a_sound_recipe(running, tmp_path):
    def status_of(path, body, url=running.url):
        address, headers = url.replace("/?", f"/page/{path}?"), {"Content-Type": "application/json"}
        request = urllib.request.Request(address, json.dumps(body).encode(), headers)
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request):
                return 200
        except urllib.error.HTTPError as error:
            with error:
                return error.code

    recipe = {"frame": 0, "region": None, "strength": 1}
    assert status_of("frame", recipe) == 200
    assert status_of("frame", recipe, running.url + "x") in (401, 403)
    assert status_of("frame", {"frame": 13}) == 400
    assert status_of("save", {"recipe": recipe}) == 400  # it has not been fused
    for wrong in {"frame": -1}, {"region": [0, 0, 65, 8]}, {"region": "abcd"}, {"strength": "1"}:
        assert status_of("order", {"recipe": recipe | wrong}) == 400
    assert not list(tmp_path.glob("*.png"))

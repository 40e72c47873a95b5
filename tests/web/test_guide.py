"""The restoration guide, in Chromium and by bare requests."""

import base64
import http.client
import io
import json
import os
import re
import shlex
import signal

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import ActionChains, Keys

from support import blurring
from support.blurring import blurred, edge_scene, light_misplaced, scene
from support.pictures import psnr
from support.system import ACUTANCE, Running, acutance, eventually

MOTION = blurring.line(16, 30)


@pytest.fixture
def guide(tmp_path):
    started = []

    def start(picture, *arguments, name="photo.png", **environment):
        Image.fromarray(picture).save(tmp_path / name)
        command = *ACUTANCE, "restore", name, "--guide", *arguments
        started.append(running := Running(*command, cwd=tmp_path, env=os.environ | environment))
        printed = running.says(r"Guide: (http://127\.0\.0\.1:(\d+)/\S*)")
        running.url, running.port = printed[1], int(printed[2])
        return running

    yield start
    for running in started:
        running.__exit__(None, None, None)
        assert "Traceback" not in running.log


class Page:
    def __init__(self, driver, url):
        self.driver = driver
        size = {"width": 1300, "height": 1100, "deviceScaleFactor": 1, "mobile": False}
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        driver.get_log("browser")
        driver.get(url)
        self.settled()

    def __getitem__(self, selector):
        return self.driver.find_element("css selector", selector)

    def settled(self):
        eventually(lambda: self["#command"].text and not self["#trial"].get_attribute("class"))
        return self["#command"].text

    def click(self, selector):
        self[selector].click()
        return self.settled()

    def drag(self, selector, *points):
        """Through points in the drawing's own units."""
        script = """const [svg, point] = arguments;
            const at = new DOMPoint(...point).matrixTransform(svg.getScreenCTM());
            return [Math.round(at.x), Math.round(at.y)];"""
        actions = ActionChains(self.driver, duration=0)
        for index, point in enumerate(points):
            place = self.driver.execute_script(script, self[selector], list(point))
            actions.w3c_actions.pointer_action.move_to_location(*place)
            if index == 0:
                actions.click_and_hold()
        actions.release().perform()
        return self.settled()

    def picture(self, selector):
        url = self[selector].get_dom_attribute("src") or self[selector].get_dom_attribute("href")
        with Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))) as image:
            return np.asarray(image)

    def crop(self):
        x, y, width, height = (
            int(self["#crop-box"].get_attribute(name)) for name in ("x", "y", "width", "height")
        )
        return np.s_[y : y + height, x : x + width]


def sizes_in(command):
    return [float(each) for each in re.findall(r"=([\d.]+)", command)]


@pytest.mark.slow
def test_from_the_estimate_by_the_contours_to_the_saved_result(chromium, guide, tmp_path):
    picture, sharp = blurred(scene(400, colour=True), MOTION)
    running = guide(picture, name="<b>it's.png")
    page = Page(chromium, running.url)
    assert "<b>it's.png" in page["h1"].text
    assert sizes_in(page.settled()) == pytest.approx([16, 30], abs=0.5)
    page.drag("#picture", (300, 60))
    crop = page.crop()
    assert (crop[0].start, crop[1].stop) == (0, picture.shape[1])
    assert (page.picture("#before") == picture[crop]).all()
    good = psnr(page.picture("#after"), sharp[crop])
    assert good > psnr(picture[crop], sharp[crop]) + 3

    def on_second_zero(length, angle):
        return 2 / length * np.cos(np.radians(angle)), -2 / length * np.sin(np.radians(angle))

    away = page.drag("#spectrum", on_second_zero(16, 30), on_second_zero(10, 75))
    assert sizes_in(away) == pytest.approx([10, 75], abs=1.5)
    assert psnr(page.picture("#after"), sharp[crop]) < good - 3
    page.drag("#spectrum", on_second_zero(10, 75), on_second_zero(13, 50), on_second_zero(16, 30))
    assert psnr(page.picture("#after"), sharp[crop]) > good - 1

    page.click("#methods [value=capped]")
    spectrum = page.picture("#restored-image")
    page["#cap"].send_keys(Keys.END)
    assert "--cap 40" in page.settled()
    assert (page.picture("#restored-image") != spectrum).any()

    for method in "capped", "tv":  # the second replaces the first
        command = page.click(f"#methods [value={method}]") if method == "tv" else page.settled()
        page["#save"].click()
        eventually(lambda: "Wrote" in page["#saved"].text)
        result = (tmp_path / "<b>it's-restored.png").read_bytes()
        assert acutance(*shlex.split(command)[1:], "--overwrite", cwd=tmp_path).returncode == 0
        assert (tmp_path / "<b>it's-restored.png").read_bytes() == result
    assert light_misplaced(np.load(tmp_path / "<b>it's-restored-psf.npy"), MOTION) < 0.08
    assert not chromium.get_log("browser")
    page["#finish"].click()
    assert running.wait() == 0
    assert command in running.log


@pytest.mark.slow
def test_boxing_an_edge_and_an_object(chromium, guide):
    picture = blurred(np.hstack([edge_scene(7), scene()[:200]]), blurring.disc(6))[0]
    page = Page(chromium, guide(picture, ACUTANCE_TOKEN="secret").url)
    page.click("#models [value=disc]")
    page.click("#tools [value=edge]")
    page.drag("#picture", (5, 5), (45, 45))
    assert "no usable edge" in page["#problem"].text
    assert re.search(
        r"--edge \d+,\d+,\d+,\d+ --kind defocus", page.drag("#picture", (140, 140), (50, 50))
    )
    assert re.search(r"radius of (5\.9|6\.[01]) px", page["#finding"].text)
    assert not page["#problem"].is_displayed()

    page.click("#automatic")
    page.click("#tools [value=region]")
    assert re.search(r"disc:radius=[56]\S+ --region", page.drag("#picture", (210, 5), (430, 180)))
    assert page.crop()[1].start >= 208
    assert "--region" not in page.click("#whole")


@pytest.mark.slow
def test_shake_is_shown_and_can_be_asked_for(chromium, guide):
    picture = blurred(scene(), blurring.hook(16))[0]
    page = Page(chromium, guide(picture).url)
    assert "camera shake" in page["#finding"].text
    assert page["#models [value=shake]"].get_attribute("aria-pressed") == "true"
    assert not page["#contours > .disc"].is_displayed()
    assert "--psf disc" in page.click("#models [value=disc]")
    assert page["#contours > .disc"].is_displayed()
    assert "--kind shake" in page.click("#models [value=shake]")
    assert "camera shake" in page["#finding"].text
    assert not chromium.get_log("browser")


def request(running, path, body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", running.port, timeout=30)
    try:
        method, data = ("GET", None) if body is None else ("POST", json.dumps(body))
        connection.request(method, path, data, {"Content-Type": "application/json"} | headers)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def test_guards_and_bad_requests(guide, tmp_path):
    (tmp_path / "photo-restored.png").write_text("someone's work")
    np.save(tmp_path / "private.npy", np.ones((3, 3)))
    running = guide(blurring.bricks(), ACUTANCE_TOKEN="secret")
    key = {"Authorization": "Bearer secret"}
    for path in "/page/start", "/page/preview", "/page/save", "/page/end":
        assert request(running, path, {})[0] == 401
        assert request(running, path, {}, Origin="http://other.example", **key)[0] == 403
        assert request(running, path, {}, Host="other.example", **key)[0] == 403
        assert request(running, path, {}, **key, **{"Content-Type": "text/plain"})[0] == 415
    assert request(running, "/")[0] == request(running, "/page/saving")[0] == 401

    recipe = json.loads(request(running, "/page/start", {}, **key)[1])["recipe"]
    assert "no kernel was found" in request(running, "/page/save", {"recipe": recipe}, **key)[1]
    for change in (
        {"psf": "private.npy"},
        {"psf": "disc:radius=1e9"},
        {"edge": "0000"},
        {"edge": [0, 0, 50, 50], "kind": []},
        {"edge": [0, 0, 50, 50], "angle": 10**400},
        {"region": [0, 0, 1, 1]},
        {"settings": {"iterations": 9999}},
        {"settings": {"method": {}}},
        {"settings": {"output": "x"}},
        {"settings": None},
    ):
        body = {"recipe": recipe | change, "middle": [0, 0]}
        assert request(running, "/page/preview", body, **key)[0] == 400, change

    request(running, "/page/save", {"recipe": recipe | {"psf": "disc:radius=2"}}, **key)
    running.says("Wrote 'photo-restored-2.png'")
    assert (tmp_path / "photo-restored.png").read_text() == "someone's work"
    assert running.stop(signal.SIGINT) == 130


@pytest.mark.slow
def test_the_report_shows_its_pictures(chromium, tmp_path):
    Image.fromarray(blurred(scene(), MOTION)[0]).save(tmp_path / "in.png")
    acutance("restore", "in.png", "-o", "out.png", "--report", "report.html", cwd=tmp_path)
    chromium.get_log("browser")
    chromium.get((tmp_path / "report.html").as_uri())
    pictures = chromium.find_elements("css selector", "img")
    assert [each.get_property("naturalWidth") > 0 for each in pictures] == [True] * 3
    assert chromium.find_element("css selector", ".contours > .motion").is_displayed()
    assert not chromium.get_log("browser")

"""The page in Chromium."""

import base64
import io
import re
import signal

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import ActionChains, Keys

import acutance as ac
from support import ffmpeg
from support.pictures import psnr
from support.servers import NetworkCamera, answering
from support.system import eventually


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, url, width=1120, height=450, density=1):
        metrics = {"width": width, "height": height, "deviceScaleFactor": density}
        self.driver.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride", metrics | {"mobile": density > 1}
        )
        self.driver.get_log("browser")
        self.driver.get(url)
        eventually(lambda: self.frame_index() and self["#text"].get_property("value"))

    def __getitem__(self, selector):
        return self.driver.find_element("css selector", selector)

    def frame_index(self):
        return self["canvas"].get_attribute("data-index")

    def picture(self):
        url = self.driver.execute_script("return arguments[0].toDataURL()", self["canvas"])
        with Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))) as image:
            return np.asarray(image)[..., 2::-1]

    def enter(self, text):
        self["#text"].send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)


@pytest.fixture
def page(chromium):
    yield Page(chromium)
    chromium.get("about:blank")


@pytest.mark.slow
def test_split_zoom_sliders_and_snapshot(serve, page, tmp_path):
    same = "-vf", "trim=end_frame=1,loop=600:1,setpts=N/5/TB,hue=s=0", "-qp", "0"
    rgb = "-c:v", "libx264rgb", "-pix_fmt", "bgr24"  # which is sharpened as `ac.sharpen` does it
    clip = ffmpeg.make_clip(
        tmp_path / "still.mkv", *same, *rgb, size="960x540", rate=5, sound=False
    )
    with ac.stream(clip) as frames:
        original = next(frames).original
    page.open(serve(clip, "-f", "gaussian:sigma=3,amount=3", ACUTANCE_TOKEN="secret").url)

    def shows(filter, split):
        picture, view = page.picture()[30:], np.s_[75:495, 80:880]
        sides = (original, np.s_[:, :split]), (ac.sharpen(original, filter), np.s_[:, split + 1 :])
        return all(psnr(picture[side], image[view][side]) > 38 for image, side in sides)

    page["#zoom"].click()
    eventually(lambda: shows("gaussian:sigma=3,amount=3", 400))
    assert not shows("gaussian:sigma=3,amount=3", 200)
    ActionChains(page.driver).drag_and_drop_by_offset(page["canvas"], -200, 0).perform()
    eventually(lambda: shows("gaussian:sigma=3,amount=3", 200))

    page["input[name=amount]"].send_keys(Keys.END)
    eventually(lambda: page["#text"].get_property("value") == "gaussian:sigma=3,amount=4")
    page.enter("laplacian:amount=2 rational")
    eventually(lambda: shows("laplacian:amount=2 rational", 200))
    assert "rational g0" in page["#sliders"].text

    downloads = {"behavior": "allow", "downloadPath": str(tmp_path)}
    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
    page["#snapshot"].click()
    with Image.open(eventually(lambda: next(tmp_path.glob("acutance-*.png"), None))) as snapshot:
        expected = ac.sharpen(original, "laplacian:amount=2 rational")
        assert np.array_equal(np.asarray(snapshot)[..., ::-1], expected)
    assert float(page["#fps"].text) > 0
    assert [entry for entry in page.driver.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_a_mistake_is_shown_as_text(serve, page):
    page.open(serve("demo", "--size", "320x180").url)
    page.enter("<b>x</b>")
    eventually(lambda: "unknown filter '<b>x</b>'" in page["#refusal"].text)


@pytest.mark.slow
def test_the_page_shows_what_auto_measures(serve, page):
    page.open(serve("demo", "--size", "320x180").url)
    assert not page["#measured"].is_displayed()
    page["#kinds button:last-child"].click()
    figures = eventually(lambda: re.findall(r"\d+\.\d+", page["#measured"].text))
    with ac.stream("demo", size=(320, 180)) as frames:
        scene = next(frames).original
    expected = [ac.measure.blur(scene), ac.measure.noise(scene)]
    assert list(map(float, figures)) == pytest.approx(expected, abs=0.3)
    page["#kinds button:first-child"].click()
    eventually(lambda: not page["#measured"].is_displayed())


def test_on_a_phone_the_picture_stays_above_the_controls(serve, page):
    page.open(serve("demo", "--size", "320x180").url, width=360, height=740, density=3)
    page["#kinds button:nth-child(3)"].click()
    eventually(lambda: "threshold" in page["#sliders"].text)
    page["#text"].click()
    canvas = page["canvas"].rect
    assert (canvas["y"], canvas["width"], page.picture().shape[1]) == (0, 360, 1080)
    assert page.driver.execute_script("return [scrollY, document.body.scrollWidth]") == [0, 360]
    assert page["#zoom"].rect["height"] >= 44


def test_the_page_outlasts_the_camera_and_the_server(serve, page):
    with NetworkCamera("http") as camera:
        live = serve(camera.url)
        page.open(live.url)
        camera.kill()
        eventually(lambda: "reconnecting" in page["#problem"].text)
        assert "s3cret" not in page.driver.page_source
    live.stop(signal.SIGINT)
    eventually(lambda: "does not answer" in page["#problem"].text)

    stale = page.frame_index()
    serve("demo", "--size", "320x180", port=live.port)
    eventually(lambda: page.frame_index() != stale and not page["#problem"].is_displayed())


@pytest.mark.slow
def test_a_dashboard_shows_the_stream_only_with_the_token(serve, chromium):
    live = serve("demo", "--size", "320x180", ACUTANCE_TOKEN="key")
    sources = "stream.mjpg?token=key", "snapshot.jpg?token=key", "stream.mjpg", "snapshot.jpg"
    html = "".join(f'<img src="http://127.0.0.1:{live.port}/{each}">' for each in sources)
    with answering(lambda request: request.answer(f"<!doctype html>{html}".encode())) as url:
        chromium.get(url)
        widths = "return [...document.images].map(image => image.naturalWidth)"
        eventually(lambda: chromium.execute_script(widths) == [320, 320, 0, 0])
        chromium.get("about:blank")
        chromium.get_log("browser")

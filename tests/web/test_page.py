"""The live page in Chromium."""

import itertools
import re
import signal
import time

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

import acutance as ac
from support import browser, ffmpeg
from support.pictures import psnr
from support.reference import bicubic
from support.servers import NetworkCamera, answering
from support.system import eventually

DEMO = "demo", "--size", "320x180"


class Page(browser.Page):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        eventually(lambda: self.frame_index() and self.filter())

    def frame_index(self):
        return self["canvas"].get_attribute("data-index")

    def filter(self):
        return self["#text"].get_property("value")

    def enter(self, text):
        if not self["#more"].get_property("open"):
            self["#more summary"].click()
        self["#text"].send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)


@pytest.fixture
def visit(chromium):
    yield lambda *arguments: Page(chromium, *arguments)
    chromium.get("about:blank")


@pytest.mark.slow
def test_split_zoom_pan_sliders_and_snapshot(serve, visit, tmp_path):
    same = "-vf", "trim=end_frame=1,loop=600:1,setpts=N/5/TB,hue=s=0", "-qp", "0"
    rgb = "-c:v", "libx264rgb", "-pix_fmt", "bgr24"  # which is sharpened as `ac.sharpen` does it
    clip = ffmpeg.make_clip(
        tmp_path / "still.mkv", *same, *rgb, size="960x540", rate=5, sound=False
    )
    with ac.stream(clip) as frames:
        original = next(frames).original
    strong = "gaussian:sigma=3,amount=3"
    page = visit(serve(clip, "-f", strong, ACUTANCE_TOKEN="secret").url, (1152, 506, 1))

    def shows(filter, split, top=45, left=80):
        picture, view = page.picture(), np.s_[top : top + 450, left : left + 800]
        sides = (original, np.s_[:, :split]), (ac.sharpen(original, filter), np.s_[:, split:])
        return all(psnr(picture[side], image[view][side]) > 38 for image, side in sides)

    page["#zoom"].click()
    eventually(lambda: shows(strong, 400))
    assert not shows(strong, 200)
    ActionChains(page.driver).drag_and_drop_by_offset(page["#divider"], -200, 0).perform()
    eventually(lambda: shows(strong, 200))
    ActionChains(page.driver).drag_and_drop_by_offset(page["canvas"], -50, 30).perform()
    eventually(lambda: shows(strong, 200, top=15, left=130))

    page["input[name=amount]"].send_keys(Keys.END)
    eventually(lambda: page.filter() == "gaussian:sigma=3,amount=4")
    page.enter("laplacian:amount=2 rational")
    eventually(lambda: shows("laplacian:amount=2 rational", 200, top=15, left=130))
    assert "Contrast to favour of rational" in page["#settings"].text

    with Image.open(page.download("#snapshot", tmp_path / "taken")) as snapshot:
        expected = ac.sharpen(original, "laplacian:amount=2 rational")
        assert np.array_equal(np.asarray(snapshot)[..., ::-1], expected)
    assert page.errors() == []


def test_a_paused_frame_follows_the_settings_and_is_the_snapshot(serve, visit, tmp_path):
    page = visit(serve(*DEMO, "-f", "laplacian:amount=0").url)
    page["#pause"].click()
    time.sleep(1)
    index, before = page.frame_index(), page.picture()
    with Image.open(page.download("#snapshot", tmp_path / "plain")) as snapshot:
        original = np.asarray(snapshot)
    page.enter("gaussian:sigma=2")
    eventually(lambda: (page.picture() != before).any())
    with Image.open(page.download("#snapshot", tmp_path / "sharp")) as snapshot:
        assert np.array_equal(snapshot, ac.sharpen(original, "gaussian:sigma=2"))
    assert page.frame_index() == index
    page["#pause"].click()
    eventually(lambda: page.frame_index() != index)


def test_the_wheel_zooms_about_the_pointer_and_the_picture_fills_the_screen(serve, visit):
    page = visit(serve("demo", "--size", "640x360").url)  # a smaller one would be shown in blocks
    page["#pause"].click()
    page["#compare"].click()
    time.sleep(1)
    fitted, toolbar = page.picture(), page["#toolbar"].rect
    ActionChains(page.driver).scroll_from_origin(
        ScrollOrigin.from_viewport(300, 200), 0, -200
    ).perform()
    assert page["#zoom"].text == f"{100 * 2**0.5 * fitted.shape[1] / 640:.0f}%"
    zoomed = page.picture()[50:350, 150:450]

    def likeness(centre):
        box = np.tile(centre, 2) + np.repeat([-150, 150], 2) / 2**0.5
        return psnr(zoomed, np.asarray(Image.fromarray(fitted).resize((300, 300), box=tuple(box))))

    assert max(itertools.product((296, 300, 304), (196, 200, 204)), key=likeness) == (300, 200)
    assert likeness((300, 200)) > 25
    assert page["#toolbar"].rect == toolbar

    page["#full-screen"].click()
    eventually(
        lambda: page.driver.execute_script("return document.fullscreenElement?.id") == "viewer"
    )
    page["#full-screen"].click()
    eventually(lambda: page["#toolbar"].rect == toolbar)


def test_it_works_from_the_keyboard(serve, visit):
    page = visit(serve(*DEMO, "-f", "gaussian").url)
    page.press(Keys.TAB, "+", " ", Keys.TAB, Keys.ARROW_RIGHT)
    assert page["#zoom"].text.endswith("%")
    assert page["#pause"].get_attribute("aria-pressed") == "true"
    assert page["#divider"].get_attribute("aria-valuenow") == "55"
    page.press(*[Keys.TAB] * 8, Keys.ARROW_RIGHT)  # past the toolbar, strength comes first
    eventually(lambda: page.filter() == "gaussian:amount=1.05")
    page.press(Keys.TAB, Keys.TAB, Keys.ENTER)  # then the sizes
    eventually(lambda: page["#sizes [aria-pressed=true]"].text == "720p")
    page.press(*[Keys.TAB] * 3, Keys.ENTER, Keys.TAB, Keys.ENTER)  # unfolded, Auto comes first
    eventually(lambda: page.filter() == "auto")
    page.press(*[Keys.TAB] * 4, Keys.ARROW_DOWN)
    eventually(lambda: page.filter() == "auto:effort=low")
    page["#kinds [value=gaussian]"].send_keys(Keys.ENTER)
    eventually(lambda: page.filter() == "gaussian:amount=1.05")


@pytest.mark.parametrize("screen", [browser.LAPTOP, browser.PHONE], ids=["laptop", "phone"])
def test_it_fits_and_is_accessible(serve, visit, screen):
    page = visit(serve(*DEMO).url, screen)
    width, height, density = screen
    for control in "#toolbar", "#strengths input", "#sizes":
        assert page[control].rect["y"] + page[control].rect["height"] <= height
    assert not page["[name=crispness]"].is_displayed()
    assert not re.search("Gaussian|Laplacian|Rational", page["main"].text)
    page.enter("<b>x</b>")
    eventually(lambda: "unknown filter '<b>x</b>'" in page["#refusal"].text)
    assert page["[name=crispness]"].is_displayed()
    page["#stream summary"].click()
    page.assert_accessible()
    assert page.driver.execute_script("return [scrollY, document.body.scrollWidth]") == [0, width]
    assert page.picture().shape[1] == page["canvas"].rect["width"] * density
    assert page["#zoom"].rect["height"] >= 44


@pytest.mark.slow
def test_the_page_shows_what_auto_measures(serve, visit):
    page = visit(serve(*DEMO).url)
    page["#more summary"].click()
    figures = eventually(lambda: re.findall(r"\d+\.\d+", page["#measured"].text))
    with ac.stream("demo", size=(320, 180)) as frames:
        scene = next(frames).original
    expected = [ac.measure.blur(scene), ac.measure.noise(scene)]
    assert list(map(float, figures)) == pytest.approx(expected, abs=0.3)
    page["#kinds [value=rational]"].click()
    eventually(lambda: not page["#measured"].is_displayed())


def test_the_page_outlasts_the_camera_and_the_server(serve, visit):
    with NetworkCamera("http") as camera:
        live = serve(camera.url, ACUTANCE_TOKEN="key")
        page = visit(live.url)
        camera.kill()
        eventually(lambda: "reconnecting" in page["#problem"].text)
        assert "s3cret" not in page.driver.page_source
    live.stop(signal.SIGINT)
    eventually(lambda: "does not answer" in page["#problem"].text)

    stale = page.frame_index()
    serve("demo", "--size", "320x180", port=live.port, ACUTANCE_TOKEN="key")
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


@pytest.mark.slow
def test_an_enlarged_stream_has_its_plain_enlargement_as_the_before(serve, visit, tmp_path):
    same = "-vf", "trim=end_frame=1,loop=600:1,setpts=N/5/TB,hue=s=0", "-qp", "0"
    rgb = "-c:v", "libx264rgb", "-pix_fmt", "bgr24"
    clip = ffmpeg.make_clip(
        tmp_path / "still.mkv", *same, *rgb, size="480x270", rate=5, sound=False
    )
    small, strong = ffmpeg.bgr_frames(clip)[0], "auto:strength=3,temporal=0"
    page = visit(serve(clip, "-f", strong, "--scale", 2).url, (1152, 506, 1))
    page["#zoom"].click()

    def shows(filter):
        picture, view = page.picture(), np.s_[45:495, 80:880]
        before, after = bicubic(small, (540, 960)).clip(0, 255), ac.sharpen(small, filter, scale=2)
        assert psnr(before, after) < 36
        sides = (before, np.s_[:, :400]), (after, np.s_[:, 400:])
        return all(psnr(picture[side], image[view][side]) > 38 for image, side in sides)

    eventually(lambda: shows(strong))
    page["#pause"].click()
    page.enter("auto:strength=4")
    with Image.open(page.download("#snapshot", tmp_path / "taken")) as snapshot:
        assert snapshot.size == (960, 540)
    eventually(lambda: shows("auto:strength=4"))
    assert page.errors() == []


@pytest.mark.slow
def test_a_size_is_chosen_also_while_paused(serve, visit, tmp_path):
    live = serve("demo", "--size", "1280x720", "--fps", 5, "-f", "rational")
    page = visit(live.url)
    assert page["#sizes"].text.split() == ["Original", "1080p", "4k"]

    def snapshot(name):
        with Image.open(page.download("#snapshot", tmp_path / name)) as picture:
            return np.asarray(picture)

    page["#pause"].click()
    time.sleep(1)
    small, shown = snapshot("small"), page.picture()
    page["#sizes [value='1080p']"].click()
    eventually(lambda: (page.picture() != shown).any())
    assert psnr(snapshot("large"), bicubic(small, (1080, 1920)).clip(0, 255)) > 50
    index = page.frame_index()
    page["#pause"].click()
    eventually(lambda: page.frame_index() != index)
    assert snapshot("moving").shape == (1080, 1920, 3)
    live.stop(signal.SIGINT)
    assert "Final settings: -f rational --fit 1080p\n" in live.log

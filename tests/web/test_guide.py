"""The restoration guide, in Chromium and by bare requests."""

import http.client
import json
import re
import shlex
import signal
import urllib.error
import urllib.request

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import ActionChains, Keys

from support import blurring, browser
from support.blurring import blurred, edge_scene, light_misplaced, scene
from support.pictures import psnr
from support.system import acutance, eventually

MOTION = blurring.line(16, 30)
TALL = 1300, 1100, 1
TO_THE_COOKBOOK = "#help summary", "#kind-step summary", "#open-cookbook"


@pytest.fixture
def guide(guided, tmp_path):
    def start(picture, *arguments, name="photo.png", **environment):
        Image.fromarray(picture).save(tmp_path / name)
        return guided("restore", name, *arguments, **environment)

    return start


class Page(browser.Page):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.settled()

    def settled(self):
        """The command that would give what is on show."""
        if self["#cookbook"].is_displayed():
            eventually(lambda: not self["#trial"].get_attribute("class"))
            return self["#trial"].get_attribute("data-command")
        eventually(lambda: self["#whole"].get_attribute("data-busy") == "false")
        return self["#command"].get_property("textContent")

    def click(self, *selectors):
        for selector in selectors:
            self[selector].click()
        return self.settled()

    def whole_result(self):
        """The middle of the canvas, at 1:1 and with all of it after."""
        if self["#zoom"].text == "Fit":
            self.click("#zoom", "#compare")
        canvas = self.picture()
        rows, columns = (np.flatnonzero(canvas.any(axis=(1 - i, 2))) for i in (0, 1))
        return canvas[np.ix_(rows, columns)]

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

    def crop(self):
        x, y, width, height = (
            int(self["#crop-box"].get_attribute(name)) for name in ("x", "y", "width", "height")
        )
        return np.s_[y : y + height, x : x + width]


def sizes_in(command):
    return [float(each) for each in re.findall(r"=([\d.]+)", command)]


def test_it_opens_on_the_whole_result_which_is_what_is_downloaded(chromium, guide, tmp_path):
    picture, sharp = blurred(scene(260, colour=True), MOTION)
    running = guide(picture, ACUTANCE_TOKEN="secret")
    page = Page(chromium, running.url)
    assert "motion" in page["#finding"].text
    assert page["#divider"].is_displayed()
    assert sum(each.is_displayed() for each in chromium.find_elements("css selector", "input")) == 1
    automatic = page.whole_result()
    assert psnr(automatic, sharp) > psnr(picture, sharp) + 3

    page["#strength"].send_keys(*[Keys.ARROW_LEFT] * 8)
    assert "--strength 0.6" in page.settled()
    assert (page.whole_result() != automatic).any()
    downloaded = page.download("#download", tmp_path / "taken")
    assert downloaded.read_bytes() == (tmp_path / downloaded.name).read_bytes()
    with Image.open(downloaded) as result:
        assert np.array_equal(result, page.whole_result())
    assert page.errors() == []
    page["#finish"].click()  # with nothing left to ask
    assert running.wait() == 0


@pytest.mark.parametrize("answer", ["save", "drop"])
def test_it_asks_before_it_discards_work(chromium, guide, tmp_path, answer):
    running = guide(blurred(scene(120), MOTION)[0], "--psf", "motion:length=16,angle=30")
    page = Page(chromium, running.url)
    page["#strength"].send_keys(Keys.ARROW_RIGHT)
    by_hand = page.click("#help summary", "#kind-step summary", "#kinds [value=defocus]")
    assert page["#question-title"].text == "Discard your blur?"
    assert page.click("#answers [value=keep]", "#finish", "#answers [value=stay]") == by_hand
    leaving = "const e = new Event('beforeunload', {cancelable: true}); return !dispatchEvent(e)"
    assert chromium.execute_script(leaving)

    page = Page(chromium, running.url)
    assert page["#strength"].get_property("value") == "1.05"
    page["#finish"].click()
    page[f"#answers [value={answer}]"].click()
    assert running.wait() == 0
    assert (tmp_path / "photo-restored.png").exists() == (answer == "save")


@pytest.mark.slow
def test_not_right_leads_to_a_box_and_a_kind(chromium, guide):
    smeared, sharp = blurred(scene(400, colour=True), MOTION)
    picture, (y, x) = np.rint(sharp).astype(np.uint8), np.array(sharp.shape[:2]) // 2
    picture[y - 105 : y + 105, x - 105 : x + 105] = smeared[y - 105 : y + 105, x - 105 : x + 105]
    page = Page(chromium, guide(picture).url)
    page.click("#zoom", "#compare", *["#help summary"] * (not page["#box"].is_displayed()), "#box")
    drag = ActionChains(chromium).move_to_element_with_offset(page["canvas"], -100, -100)
    drag.click_and_hold().move_by_offset(200, 200).release().perform()
    assert re.search(r"motion:length=1[56]\S+ --region \d+,\d+,200,200", page.settled())
    assert np.array_equal(page.whole_result()[: y - 110], picture[: y - 110])
    assert "motion" not in page.click("#kind-step summary", "#kinds [value=defocus]")
    assert "--region" not in page.click("#unbox")


@pytest.mark.slow
@pytest.mark.parametrize("screen", [browser.LAPTOP, browser.PHONE], ids=["laptop", "phone"])
def test_it_fits_and_is_accessible(chromium, guide, screen):
    page = Page(chromium, guide(blurred(scene(), MOTION)[0]).url, screen)
    assert page["#save"].rect["y"] + page["#save"].rect["height"] <= screen[1]
    for steps in TO_THE_COOKBOOK[:2], TO_THE_COOKBOOK[2:], ["#close-cookbook", "#finish"]:
        page.click(*steps)
        page.assert_accessible()


@pytest.mark.slow
def test_from_the_estimate_by_the_contours_to_the_saved_result(chromium, guide, tmp_path):
    picture, sharp = blurred(scene(400, colour=True), MOTION)
    running = guide(picture, name="<b>it's.png")
    page = Page(chromium, running.url, TALL)
    assert "<b>it's.png" in page["h1"].text
    assert sizes_in(page.click(*TO_THE_COOKBOOK)) == pytest.approx([16, 30], abs=0.5)
    page.click("#tools [value=crop]")
    page.drag("#overview-drawing", (300, 60))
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
    page["[name=cap]"].send_keys(Keys.END)
    assert "--cap 40" in page.settled()
    assert (page.picture("#restored-image") != spectrum).any()

    for method in "wiener", "tv":  # the second replaces the first
        command = page.click(f"#methods [value={method}]", "#close-cookbook")
        page["#save"].click()
        eventually(lambda: "Wrote" in page["#saved"].text)
        result = (tmp_path / "<b>it's-restored.png").read_bytes()
        assert acutance(*shlex.split(command)[1:], "--overwrite", cwd=tmp_path).returncode == 0
        assert (tmp_path / "<b>it's-restored.png").read_bytes() == result
        page.click("#open-cookbook")
    page.click("#close-cookbook")
    assert light_misplaced(np.load(tmp_path / "<b>it's-restored-psf.npy"), MOTION) < 0.08
    assert not chromium.get_log("browser")
    page["#finish"].click()
    assert running.wait() == 0
    assert command in running.log


@pytest.mark.slow
def test_boxing_an_edge_and_an_object(chromium, guide):
    picture = blurred(np.hstack([edge_scene(7), scene()[:200]]), blurring.disc(6))[0]
    page = Page(chromium, guide(picture, ACUTANCE_TOKEN="secret").url, TALL)
    page.click(*TO_THE_COOKBOOK[page["#box"].is_displayed() :])
    page.click("#models [value=disc]")
    page.click("#tools [value=edge]")
    page.drag("#overview-drawing", (5, 5), (45, 45))
    assert "no usable edge" in page["#trial-problem"].text
    assert re.search(
        r"--edge \d+,\d+,\d+,\d+ --kind defocus",
        page.drag("#overview-drawing", (140, 140), (50, 50)),
    )
    assert re.search(r"radius of (5\.9|6\.[01]) px", page["#trial-finding"].text)
    assert not page["#trial-problem"].is_displayed()

    page.click("#automatic", "#answers [value=drop]")
    page.click("#tools [value=region]")
    assert re.search(
        r"disc:radius=[56]\S+ --region", page.drag("#overview-drawing", (210, 5), (430, 180))
    )
    assert page.crop()[1].start >= 208
    assert "--region" not in page.click("#close-cookbook", "#unbox")


@pytest.mark.slow
def test_shake_is_shown_and_can_be_asked_for(chromium, guide):
    picture = blurred(scene(), blurring.hook(16))[0]
    page = Page(chromium, guide(picture).url)
    assert "camera shake" in page["#finding"].text
    page.click(*TO_THE_COOKBOOK)
    assert page["#models [value=shake]"].get_attribute("aria-pressed") == "true"
    assert not page["#contours > .disc"].is_displayed()
    assert "--psf disc" in page.click("#models [value=disc]")
    assert page["#contours > .disc"].is_displayed()
    assert "--kind shake" in page.click("#models [value=shake]")
    assert "camera shake" in page["#trial-finding"].text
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
    for path in "/page/start", "/page/preview", "/page/order", "/page/save", "/page/end":
        assert request(running, path, {})[0] == 401
        assert request(running, path, {}, Origin="http://other.example", **key)[0] == 403
        assert request(running, path, {}, Host="other.example", **key)[0] == 403
        assert request(running, path, {}, **key, **{"Content-Type": "text/plain"})[0] == 415
    for path in "", "before", "after", "result", "saving", "download":
        assert request(running, f"/page/{path}" if path else "/")[0] == 401
    assert request(running, "/page/download", **key)[0] == 404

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
        request(running, "/page/order", body, **key)  # which may refuse it only later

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


@pytest.mark.posix
def test_the_browser_is_started_with_an_address_that_works_once(guide, tmp_path):
    """Any user can read its arguments."""
    (script := tmp_path / "browser").write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/url\n')
    script.chmod(0o755)
    running = guide(blurred(scene(120), MOTION)[0], "--psf", "disc:radius=2", BROWSER=str(script))
    given = eventually(
        lambda: (tmp_path / "url").exists() and (tmp_path / "url").read_text().strip()
    )
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(given) as page:
        assert page.url == running.url != given
    for refused in given, given.partition("?")[0]:
        with pytest.raises(urllib.error.HTTPError, match="401") as error:
            opener.open(refused)
        error.value.close()

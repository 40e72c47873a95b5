"""Drives a page in Chromium."""

import base64
import io

import numpy as np
from PIL import Image
from selenium.webdriver import ActionChains
from selenium_axe_python import Axe

from support.beside_wine import DRIVER_URL, on_linux
from support.system import eventually

LAPTOP = 1366, 650, 1  # what a browser's own bars leave of 1366x768
PHONE = 360, 740, 3


class Page:
    def __init__(self, driver, url, screen=LAPTOP):
        self.driver = driver
        width, height, density = screen
        metrics = {"width": width, "height": height, "deviceScaleFactor": density}
        driver.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride", metrics | {"mobile": density > 1}
        )
        driver.get_log("browser")
        driver.get(url)

    def __getitem__(self, selector):
        return self.driver.find_element("css selector", selector)

    def picture(self, selector="canvas"):
        """As RGB."""
        url = self.driver.execute_script(
            "const it = arguments[0]; return it.toDataURL?.() ?? it.src ?? it.href.baseVal",
            self[selector],
        )
        with Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))) as image:
            return np.asarray(image.convert("RGB"))

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def download(self, button, folder):
        """The file that the button gives."""
        place = on_linux(folder) if DRIVER_URL else str(folder)
        folder.mkdir()
        self.driver.execute_cdp_cmd(
            "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": place}
        )
        self[button].click()
        return eventually(lambda: next(folder.glob("[!.]*.png"), None))

    def errors(self):
        return [each for each in self.driver.get_log("browser") if each["level"] == "SEVERE"]

    def assert_accessible(self):
        """By axe-core, and with nothing to scroll sideways."""
        (axe := Axe(self.driver)).inject()
        report = axe.run()
        found = {
            each["id"]: [node["html"] for node in each["nodes"]] for each in report["violations"]
        }
        assert found == {}
        assert {"color-contrast", "button-name"} <= {each["id"] for each in report["passes"]}
        assert self.driver.execute_script(
            "return [...document.querySelectorAll('html, .controls, #toolbar')]"
            ".every(it => it.scrollWidth <= it.clientWidth)"
        )

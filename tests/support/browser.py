"""A real browser for the tests of pages."""

import os
import shutil
from contextlib import contextmanager

import pytest

from support.tuning import wait_for


@contextmanager
def chromium():
    webdriver = pytest.importorskip("selenium.webdriver")
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        pytest.skip("Chromium and its driver are not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("--headless", "--disable-background-networking", *["--no-sandbox"] * (os.getuid() == 0)):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as browser:
        yield browser


def visit(browser, address, width=1280, height=800):
    """Returns once the explorer is drawn."""
    metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    browser.get(address)
    wait_for(lambda: browser.find_elements("css selector", "#configurations > div") or errors(browser, raises=True))


def errors(browser, *, raises=False):
    found = [entry["message"] for entry in browser.get_log("browser") if entry["level"] == "SEVERE"]
    assert not (found and raises), found
    return found


def text(browser, selector):
    return browser.execute_script("return document.querySelector(arguments[0])?.textContent ?? ''", selector)


def choose(browser, selector, option):
    from selenium.webdriver.support.ui import Select

    Select(browser.find_element("css selector", selector)).select_by_visible_text(option)

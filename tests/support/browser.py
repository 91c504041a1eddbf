"""Open a report in headless Chromium."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")

needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH")


def open_report(path):
    """Its text, its charts' text, and everything that it logged as an error or fetched."""
    complaints = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: request.url != path.as_uri() and complaints.append(request.url))
        page.goto(path.as_uri())
        plots = page.locator(".plot").all()
        for plot in plots:
            plot.locator(".cartesianlayer .trace").first.wait_for(state="attached")
        return page.inner_text("body"), [plot.text_content() for plot in plots], complaints

"""Open a report in headless Chromium."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")

needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH")


@contextmanager
def opened(path):
    """The page with its charts drawn, and a list of everything that it logs as an error or fetches."""
    complaints = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on(
            "request", lambda request: request.url.partition("#")[0] != path.as_uri() and complaints.append(request.url)
        )
        page.goto(path.as_uri())
        for plot in page.locator(".plot").all():
            plot.locator(".cartesianlayer .trace").first.wait_for(state="attached")
        yield page, complaints


def open_report(path):
    """Its text, its charts' text, and its complaints."""
    with opened(path) as (page, complaints):
        return page.inner_text("body"), page.locator(".plot").all_text_contents(), complaints

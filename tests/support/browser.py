"""Open a report in headless Chromium, and read it as it is shown."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}

needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH")

_EXHIBITS = """() => [...document.querySelectorAll("figure")].filter((own) => own.checkVisibility()).map((own) => {
    const cells = (row) => [...row.querySelectorAll("th, td:not(.bar)")].map((cell) => cell.textContent);
    const rows = (selector) => [...own.querySelectorAll(selector)].map(cells);
    return {
        title: own.querySelector("h3").textContent,
        section: own.closest("section").id,
        scope: own.querySelector(".of").textContent,
        is_unfiltered: own.querySelector(".unfiltered").checkVisibility(),
        text: own.innerText,
        legend: [...own.querySelectorAll(".legend span")].map((name) => name.textContent),
        headings: rows(":not(details) > .table thead tr")[0] ?? [],
        rows: rows(":not(details) > .table tbody tr"),
        all_rows: rows("details tr"),
    };
})"""
_TOO_WIDE = """() => [document.documentElement, ...document.querySelectorAll("main, figure, .table, pre")]
    .filter((own) => own.scrollWidth > own.clientWidth + 1).map((own) => own.innerText.slice(0, 80))"""


@contextmanager
def opened(path, viewport=LAPTOP, **options):
    """The page, and a list of everything that it logs as an error or fetches."""
    complaints, address = [], path.as_uri()
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page(viewport=viewport, **options)
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: request.url.startswith(address) or complaints.append(request.url))
        page.goto(address)
        yield page, complaints


def exhibits(page):
    """Those that are shown, as plain data."""
    return page.evaluate(_EXHIBITS)


def exhibit(page, title, scope=None):
    """The first of that title. The summary's has the title of its chapter."""
    return next(own for own in exhibits(page) if own["title"] == title and scope in (None, own["scope"]))


def too_wide(page):
    """The start of the text of all that scrolls sideways or is cut off."""
    return page.evaluate(_TOO_WIDE)


def number(cell):
    return float(cell.replace(",", "").replace("−", "-").removesuffix("%")) / (100 if cell.endswith("%") else 1)


def open_report(path):
    """Its text, its charts' text, and its complaints."""
    with opened(path) as (page, complaints):
        return page.inner_text("body"), page.locator(".plot:visible").all_text_contents(), complaints

"""A server and a Chromium for the browser tests. Every page is checked for errors and outside requests."""

import os
import shutil
from functools import partial

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import Visits, serve

expect.set_options(timeout=60_000)  # the first page of a fresh checkout waits for the compiler


@pytest.fixture(scope="session")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if path is None:
        if os.environ.get("CI"):
            pytest.fail("Chromium is not installed, and CI must run the browser tests")
        pytest.skip("Chromium is not on the PATH, so the browser tests cannot run")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])  # emulating one is slower


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with serve(tmp_path_factory.mktemp("server") / "log") as address:
        yield address


@pytest.fixture(scope="session")
def visits(browser):
    return Visits(browser, reuse=True)


@pytest.fixture
def visit(visits):
    """Opens a URL as a new visitor and returns the page. Nothing glides there, unless `motion` is asked for."""
    yield partial(visits.open, motion=False)
    assert visits.close() == []

"""A real browser on a station that is served on loopback."""

import os
import re
import shutil
import threading
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright
from werkzeug.serving import make_server

from station.web.app import create_app

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]

expect.set_options(timeout=30_000)  # As long as every other wait: the usual 5 s is short on a busy machine.


@contextmanager
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    path = os.environ.get("STATION_BROWSER") or next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:  # With no path, it is the one from `playwright install chromium`.
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@contextmanager
def served(site):
    """Yields the address."""
    server = make_server("127.0.0.1", 0, create_app(site), threaded=True)
    thread = threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True)
    thread.start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()
        server.server_close()


@contextmanager
def tab(browser, address, language="en", size=(1280, 800)):
    """Fails on any error in the page's scripts."""
    context = browser.new_context(base_url=address, viewport={"width": size[0], "height": size[1]})
    context.add_cookies([{"name": "language", "value": language, "url": address}])
    page, errors = context.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    context.close()
    assert errors == []


def log_in(page, login, password):
    page.goto("about:blank")  # A kiosk that loses its cookie goes to the login page itself, and aborts our way there.
    page.context.clear_cookies(name=re.compile("^station-"))
    page.goto("/login")
    page.fill("input[name=login]", login)
    page.fill("input[type=password]", password)
    page.keyboard.press("Enter")
    page.wait_for_selector("#log-out")

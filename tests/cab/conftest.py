import shutil

import pytest

from ..broker.conftest import (  # noqa: F401
    agent,
    broker,
    cleanup,
    gate,
    idle_broker,
    needs_mosquitto,
    new_agent,
    new_probe,
    probe,
)
from .harness import Cab

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture
def new_cab(request, tmp_path):
    pytest.importorskip("starlette", reason="needs the extra `cab`")
    url, stack = request.getfixturevalue("idle_broker").url, request.getfixturevalue("cleanup")

    def make(**settings):
        cab = Cab(tmp_path / f"cab{len(list(tmp_path.glob('cab*')))}", url, **settings)
        stack.callback(cab.stop)
        return cab

    return make


@pytest.fixture
def cab(request, new_cab):
    request.getfixturevalue("agent")
    return new_cab().start()


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="needs the extra `browser`")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("needs a browser: chromium is not on PATH")
    playwright.expect.set_options(timeout=30_000)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=_QUIET)


@pytest.fixture
def new_tablet(browser):
    """Any fault in a script, and any breach of the content security policy, fails the test."""
    contexts, faults = [], []

    def make(url, width=1024, height=768):
        contexts.append(browser.new_context(viewport={"width": width, "height": height}))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
        page.goto(url)
        return page

    yield make
    for context in contexts:
        context.close()
    assert not faults

"""What a person does and sees on the page."""

import os

import pytest

from .harness import held

expect = pytest.importorskip("playwright.sync_api", reason="needs the extra `browser`").expect

GREEN = """() => [...document.querySelectorAll("body *")].filter((element) => {
  const style = getComputedStyle(element);
  return element.getClientRects().length && [style.backgroundColor, style.fill].some((colour) => {
    const [red, green, blue] = colour.match(/\\d+/g)?.map(Number) ?? [];
    return colour.startsWith("rgb") && green > red + 15 && green > blue + 15;
  });
}).length"""


def says(page, headline, green):
    expect(page.locator("header.lamp:visible h2")).to_have_text(headline)
    if green:
        expect(page.locator("body.live")).to_be_visible()
    assert bool(page.evaluate(GREEN)) == green


def tap(page, name):
    page.get_by_role("button", name=name).locator("visible=true").first.click()


def counts(page, text):
    expect(page.locator(".next h2")).to_contain_text(f"{text} aboard")


def scan(page, *ids):
    for name in ids:
        page.keyboard.type(f"{name}\n")


def type_ticket(page, **readings):
    tap(page, "Type a ticket")
    for name, figure in readings.items():
        page.locator("#ticket").get_by_label(name, exact=True).fill(f"{figure:.0f}")
    tap(page, "Check ticket")


def latest(probe, name):
    """The page may have heard of a placement before the probe has."""
    return probe.expect(f"vehicles/{name}/placement", seq=held(probe, name)["seq"])


def told(page, text):
    expect(page.locator("#history li").first).to_contain_text(text)


def look(page, name):
    """Nothing may be wider than the screen. With SCREENS=folder, it is saved there to look at."""
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    if folder := os.environ.get("SCREENS"):
        page.wait_for_timeout(900)
        page.screenshot(path=f"{folder}/{page.viewport_size['width']}-{name}.png")

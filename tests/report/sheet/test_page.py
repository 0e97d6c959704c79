import re
from html.parser import HTMLParser
from pathlib import Path
from random import Random

import pytest

from loadtrim import solve
from loadtrim.report.sheet.deck import Deck
from loadtrim.report.sheet.templates import templates
from loadtrim.report.units import METRIC
from loadtrim_protocol import Item, Vehicle

from ...commands import run
from ...loads import cargo, item, loaded, pallets, request

SEMI = {"preset": "eu-semi-trailer"}


class Page(HTMLParser):
    def __init__(self, *options, asked):
        super().__init__()
        self.tags, self.texts = [], []
        run("solve", "r.json", "--sheet", "p.html", *options, r_json=asked)
        self.feed(Path("p.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if data.strip() and self.lasttag not in ("style", "title"):
            self.texts.append(data.strip())

    def drawn(self, kind):
        return [a for _, a in self.tags if kind in a.get("class", "").split() and "x" in a]


def test_a_sheet_stands_alone_and_keeps_text_as_text():
    name, label = '"><script>alert(1)</script>', "<img src=x> {{ 7 * 7 }}"
    vehicle = {
        "deck_length_m": 9,
        "axles": [{"id": f"<u>{x}", "x_m": x, "empty_kg": 900} for x in (0, 6)],
    }
    page = Page(
        asked={"id": name, **request([item(name, label=label, start_m=1)], vehicle=vehicle)}
    )
    assert {name, label, "<u>6"} <= set(page.texts)
    assert not {tag for tag, _ in page.tags} & {"script", "img", "u", "link"}
    assert not any({"src", "href"} & attributes.keys() for _, attributes in page.tags)


def test_a_sheet_is_to_scale_and_has_the_gap_the_limits_and_the_curve():
    items = [item("a", 2, 9000, width_m=1), item("b", 4, 8000, width_m=2)]
    page = Page("--units", "us", asked=request(items, vehicle=SEMI))
    boxes = [(float(box["width"]), float(box["height"])) for box in page.drawn("item")[2:]]
    assert [length / width for length, width in boxes] == pytest.approx([2, 2], rel=0.01)
    assert max(boxes)[0] / min(boxes)[0] == pytest.approx(2, rel=0.01)
    assert page.texts[0] == "OK"
    assert {"max 25,353", "this load", "19,842 lb"} <= set(page.texts)
    assert any(re.fullmatch(r"Leave [\d.]+ ft free, and block it.", text) for text in page.texts)


def half_loaded():
    items = pallets(Random(1))
    return request(loaded(items, solve(request(items, vehicle=SEMI)), 10), vehicle=SEMI)


@pytest.mark.parametrize(
    ("asked", "headline", "boxes"),
    [
        (request([item("a")]), "WAITING", 0),
        (request([], 1), "OK", 0),
        (request([item("a", 20)], vehicle=SEMI), "DOES NOT FIT", 0),
        (request([item("a", 2, 40_000)], vehicle={"preset": "container-20ft"}), "OVER LIMIT", 1),
        (
            request(
                [item("a", 0.001, 0.001)], -9000, {"deck_length_m": 0.001, "max_payload_kg": 1}
            ),
            "OFF TARGET",
            1,
        ),
        (request(cargo(Random(1), 66, stops=9), 0, tolerance_m=20), "OK", 66),
        (half_loaded(), "OK", 33),
    ],
)
def test_every_kind_of_answer_has_a_sheet(asked, headline, boxes):
    page = Page(asked=asked)
    # Each is drawn twice on leaving the depot, and once more on leaving each stop that it passes.
    stops = sorted({each.get("stop", 1) for each in asked["manifest"]["items"]})
    passed = sum(stops.index(each.get("stop", 1)) for each in asked["manifest"]["items"])
    assert (page.texts[0], len(page.drawn("item"))) == (headline, boxes and 2 * boxes + passed)


def test_a_turned_item_is_drawn_as_it_stands_and_marked():
    items = [item("wide", 1, 900, width_m=3, turnable=True), item("plain", 3, 900, width_m=1)]
    page = Page(asked=request(items, vehicle={"preset": "rigid-18t"}))
    boxes = [float(box["width"]) / float(box["height"]) for box in page.drawn("item")[2:]]
    assert boxes == pytest.approx([3, 3], rel=0.01)
    assert sum(attributes.get("class") == "turned" for _, attributes in page.tags) == 2  # two views
    assert page.texts[page.texts.index("wide") + 1 :][:2] == ["turned", "3.000 \u00d7 1.000 m"]
    assert page.texts[page.texts.index("plain") + 1] == "3.000 \u00d7 1.000 m"


def test_a_number_stands_clear_of_the_cg_mark():
    page = Page(
        asked=request([item("a", 5.8, 900, width_m=2)], vehicle={"preset": "container-20ft"})
    )
    *_, (_, mark), (_, number), _ = (
        map(float, re.findall(r"[\d.]+", a["transform"])) for _, a in page.tags if "transform" in a
    )
    assert abs(mark - number) > 15


def test_only_a_target_has_a_deviation():
    assert "deviation" not in Page(asked=request([item("a")], vehicle=SEMI)).texts
    assert "deviation" in Page(asked=request([item("a")], 3, SEMI)).texts


VAN = {"deck_length_m": 2, "deck_width_m": 2, "deck_height_m": 2.5, "max_payload_kg": 900}
SMALL_ON_LARGE = [
    item("small", 1, 40, width_m=1, height_m=0.5, stack={}),
    item("large", 2, 300, width_m=2, height_m=1.5, stack={}),
]


def test_a_stack_is_drawn_to_scale_under_the_roof_and_listed_from_the_floor_up():
    page = Page(asked=request(SMALL_ON_LARGE, 1, VAN, tolerance_m=1))
    large, small, from_above = (
        {key: float(box[key]) for key in ("y", "width", "height")} for box in page.drawn("item")
    )
    metre, floor = large["width"] / 2, large["y"] + large["height"]
    roof = next(
        float(re.findall(r"[\d.]+", a["d"])[1]) for _, a in page.tags if a.get("class") == "roof"
    )
    heights = [(floor - y) / metre for y in (large["y"], small["y"], roof)]
    assert heights == pytest.approx([1.5, 2, 2.5], abs=0.02)
    assert [float(a["width"]) for a in page.drawn("upper")] == [from_above["width"] / 2]
    assert "\u00d72" in page.texts
    assert page.texts.index("large") < page.texts.index("1 on top:") < page.texts.index("small")
    assert page.texts[page.texts.index("CG height") + 1] == "0.868 m"
    assert any(text.startswith("Stacks need securing") for text in page.texts)


def test_a_height_that_is_not_given_is_not_passed_off_as_known():
    page = Page(asked=request([item("a", height_m=1), item("b")], vehicle=SEMI))
    assert len(page.drawn("guessed")) == 1
    assert not any("Stacks need" in text for text in page.texts)
    page = Page(asked=request([item("b")], vehicle=SEMI))
    assert any("heights are not to scale" in text for text in page.texts)
    assert not any(attributes.get("class") == "roof" for _, attributes in page.tags)


def test_equal_cartons_share_a_few_lines():
    items = [item(f"c{n}", 0.5, 10, width_m=0.4, height_m=0.45, stack={}) for n in range(400)]
    page = Page(asked=request(items, vehicle=SEMI))
    counts = [int(m[1]) for text in page.texts if (m := re.fullmatch(r"(\d+) pieces:", text))]
    assert sum(counts) == 400
    assert len(counts) < 20


def test_another_template_can_draw_the_views():
    placement = solve(request(SMALL_ON_LARGE, 1, VAN, tolerance_m=1))
    deck = Deck(placement, {i["id"]: Item(**i) for i in SMALL_ON_LARGE}, Vehicle(**VAN), METRIC)
    calls = "{{ d.patterns() }}{{ d.side_view(deck) }}{{ d.top_view(deck) }}{{ d.key(deck) }}"
    page = templates().from_string('{% import "drawings.html" as d %}' + calls).render(deck=deck)
    assert re.findall(r'aria-label="(.*?)"', page) == ["Side view", "Top view"]


def test_cargo_behind_other_cargo_is_set_off_from_a_stack():
    items = [item(name, 2, 100, width_m=1, height_m=h) for name, h in (("a", 1), ("b", 2))]
    page = Page(asked=request(items, 1, VAN))
    assert sum(attributes.get("class") == "behind" for _, attributes in page.tags) == 1

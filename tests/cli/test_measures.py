"""Options that take a unit."""

import click
import pytest

from loadtrim.cli.measures import LENGTH, Measure
from loadtrim.core.conversions import KILOGRAMS


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("6.5", 6.5),
        ("1e-3", 0.001),
        ("-2", -2),
        ("6.5m", 6.5),
        ("730cm", 7.3),
        ("5 mm", 0.005),
        ("24ft", 7.3152),
        (" 24 Feet ", 7.3152),
        ("288in", 7.3152),
        ('288"', 7.3152),
        (".5in", 0.0127),
        ("24'", 7.3152),
        ("24'6\"", 7.4676),
        ("24' 6''", 7.4676),
        ("24'6", 7.4676),
        ("24\u2019 6\u201d", 7.4676),
        ("24ft6in", 7.4676),
        ("-1ft 6in", -0.4572),
    ],
)
def test_a_length_is_read_in_metres(text, metres):
    assert LENGTH.convert(text, None, None) == metres


@pytest.mark.parametrize(
    "text",
    ["", "ft", "24kg", "24yd", "7,3m", "1,200mm", "6in 2ft", "2m 30", "24'60", "2 4", "1.2.3m"],
)
def test_anything_else_is_refused_with_the_units(text):
    with pytest.raises(click.BadParameter, match=r"is not a length; .* m, cm, mm, in, ft"):
        LENGTH.convert(text, None, None)


def test_a_length_too_large_for_a_float_is_refused():
    with pytest.raises(click.BadParameter):
        LENGTH.convert("9" * 400 + "ft", None, None)


def test_weights_are_read_the_same_way():
    weight = Measure("weight", KILOGRAMS, "900 for kilograms, or 2000lb")
    assert weight.convert("2000lb", None, None) == 907.18474
    with pytest.raises(click.BadParameter, match="is not a weight"):
        weight.convert("5ft 6in", None, None)

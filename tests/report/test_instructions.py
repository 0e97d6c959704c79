"""Remedies and changes in a dispatcher's words."""

from loadtrim.report.instructions import BOTH, TURN, instructions, remedy_in_words, slider_position
from loadtrim.report.units import METRIC, UNITS
from loadtrim_protocol import Remedy, Request, Vehicle

from ..loads import item, request

US = UNITS["us"]


def remedy(action, **fields):
    return Remedy(action=action, message="Weigh 1,000 kg.", **fields)


def test_ids_are_ranges_and_the_order_of_taking_off_is_kept():
    asked = Request(**request([item(f"p{n}", weight_kg=453.59237) for n in range(1, 13)]))
    off = ["p12", "p11", "p10", "p8", "p9", "p7"]
    leave = remedy("leave", items=["p10", "p9", "p8", "p2"], take_off=off, weight_kg=1814.37)
    assert remedy_in_words(leave, US, asked) == (
        "Take off 6 items, in this order: p12 to p10, p8, p9, p7. "
        "Leave 4 items behind (4,000 lb): p2, p8 to p10. Load the other 3 again."
    )


def test_a_slide_gives_holes_direction_and_loads():
    van = {"preset": "us-53ft-van", "slider_holes": -2}
    slide = remedy("slide", holes=-4, axles_kg={"trailer": 4535.9237})
    (said,) = instructions([slide], US, Request(**request([], vehicle=van)), [])
    assert "4 holes (2.00 ft) forward, towards the cab, to hole -6 (10 forward of" in said.what
    assert "trailer 10,000 lb" in said.what
    assert said.how == "Set the vehicle's slider_holes to -6."
    assert "1 hole back, towards the door." in remedy_in_words(remedy("slide", holes=1), US)
    assert "39.00 ft behind the kingpin" in slider_position(Vehicle(**van), US)
    assert slider_position(Vehicle(preset="rigid-18t"), US) is None


def test_a_new_target_is_shown_in_the_units_but_given_exactly():
    restow = remedy("restow", take_off=["a"], target={"cg_m": 3.049, "tolerance_m": 0.05})
    (said,) = instructions([restow], US, Request(**request([], 9, method="bubble")), [])
    assert said.what.endswith("becomes 10.00 ft.")
    assert said.how.endswith("--target 3.049 --tolerance 0.05 --method best.")


def test_only_an_option_that_worked_is_named():
    remedies = [remedy("turn", items=["a"]), remedy("stack", items=["a"])]
    turn, stack = instructions(remedies, METRIC, working=[TURN])
    assert "--turn" in turn.how
    assert "--" not in stack.how
    assert not any(each.how for each in instructions(remedies, METRIC))
    both, leave = instructions([remedy("leave", items=["a"])], METRIC, working=[BOTH])
    assert (both.how, leave.action) == ("Add --turn --stack.", "leave")


def test_a_later_agent_s_remedy_is_shown_by_its_message():
    assert remedy_in_words(remedy("weigh"), US) == "Weigh 1,000 kg."

"""A truck is loaded by scanner, and a refused load is mended, through a real broker."""

import signal
from random import Random

from ..loads import item, pallets, preset

SEMI = preset("eu-semi-trailer")
PLACE = ("start_m", "left_m", "turned", "on")


def planned(probe, name, items, vehicle):
    probe.send(f"vehicles/{name}/vehicle", {"rev": 1, **vehicle})
    probe.send(f"vehicles/{name}/manifest", {"rev": 1, "items": items})
    return probe.placement(name, manifest=1, vehicle=1)


def places(items):
    return {each["id"]: [each.get(key) for key in PLACE] for each in items}


def assert_loaded_as_planned(probe, plan, rev):
    probe.send("vehicles/t/get", b"")
    state = probe.expect("vehicles/t/state", lambda m: m["revs"]["manifest"] == rev)
    assert places(state["manifest"]["items"]) == places(plan["items"])
    probe.placement("t", manifest=rev)
    for placement in probe.all("vehicles/t/placement"):
        if placement["seq"] > plan["seq"]:
            assert (placement["status"], placement["items"]) == ("ok", plan["items"])
            assert placement["moved"] == placement["displaced"] == []
    assert probe.all("vehicles/t/error") == []


def test_33_pallets_are_scanned_aboard_between_kills_and_the_plan_never_moves(probe, agent):
    plan = planned(probe, "t", pallets(Random(1)), SEMI)
    for rev, placed in enumerate(plan["items"], 2):
        probe.send("vehicles/t/edit", {"rev": rev, "base_rev": rev - 1, "loaded": [placed["id"]]})
        if rev in (5, 15, 25):  # with a scan on its way; the next two wait at the broker
            agent.stop(signal.SIGKILL)
        elif rev in (7, 17, 27):
            agent.start()
        if agent.process.poll() is None:
            probe.placement("t", manifest=rev)
    assert_loaded_as_planned(probe, plan, rev=34)


def test_a_burst_of_scans_builds_the_stacks_and_turns_the_pallets(probe, agent):
    rules = {"width_m": 0.8, "height_m": 1.1, "stack": {}, "turnable": True}
    items = [item(f"p{n}", 1.2, 200 + n, **rules) for n in range(9)]
    van = {"deck_length_m": 2.5, "deck_width_m": 2.05, "deck_height_m": 2.4, "cg_max_m": 2}
    plan = planned(probe, "t", items, van)
    assert all(any(key in placed for placed in plan["items"]) for key in ("on", "turned"))
    agent.stop(signal.SIGKILL)
    for rev, placed in enumerate(plan["items"], 2):
        probe.send("vehicles/t/edit", {"rev": rev, "loaded": [placed["id"]]})
    agent.start()
    assert_loaded_as_planned(probe, plan, rev=10)


def euro(count, weight_kg, **more):
    return [item(f"p{n}", 1.2, weight_kg, width_m=0.8, **more) for n in range(count)]


BOX = {"deck_length_m": 2.5, "deck_width_m": 1.25, "cg_max_m": 2.4}
REFUSED = {
    "turn": (euro(3, 100), BOX),
    "stack": (euro(4, 100, height_m=1), BOX | {"deck_height_m": 2.2}),
    "leave": (euro(2, 600), BOX | {"max_payload_kg": 1000}),
    "restow": ([item("coil", 2, 20_000, start_m=0)], SEMI),
    "slide": ([item("press", 15.9, 19_000, cg_m=6.2)], preset("us-53ft-van")),
}


def carried_out(remedy, items, vehicle):
    """The edit, and the vehicle."""
    named, action = remedy.get("items", []), remedy["action"]
    more = {"turn": {"turnable": True}, "stack": {"stack": {}}}.get(action)
    remove = named if action == "leave" else []
    upsert = [each | more for each in items if more and each["id"] in named] + [
        {key: value for key, value in each.items() if key not in PLACE}
        for each in items
        if each["id"] in remedy.get("take_off", []) and each["id"] not in remove
    ]
    if action == "slide":
        vehicle = vehicle | {"slider_holes": vehicle["slider_holes"] + remedy["holes"]}
    return {"upsert": upsert, "remove": remove}, vehicle


def test_a_remedy_of_each_kind_gives_ok(probe, agent):
    for action, (items, vehicle) in REFUSED.items():
        refused = planned(probe, action, items, vehicle)
        assert refused["status"] in ("does_not_fit", "over_limit")
        remedy = {each["action"]: each for each in refused["remedies"]}[action]
        edit, after = carried_out(remedy, items, vehicle)
        probe.send(f"vehicles/{action}/edit", {"rev": 2, **edit})
        probe.send(f"vehicles/{action}/vehicle", {"rev": 2, **after})
        mended = probe.placement(action, manifest=2, vehicle=2)
        assert (action, mended["status"], mended["remedies"]) == (action, "ok", [])


def test_long_searches_for_remedies_hold_up_another_truck_for_only_one(probe, agent):
    """Each scan follows a new manifest, so the burst cannot be planned as one."""
    probe.send("vehicles/busy/vehicle", {"rev": 1, **SEMI})
    probe.placement("busy", vehicle=1)
    agent.stop()
    for rev in range(0, 8, 2):
        heavy = pallets(Random(rev), lightest=700, heaviest=1300)
        probe.send("vehicles/busy/manifest", {"rev": rev, "items": heavy})
        probe.send("vehicles/busy/edit", {"rev": rev + 1, "loaded": ["p0"]})
    agent.start(wait=False)
    assert probe.placement("busy", manifest=0)["remedies"]
    probe.send("vehicles/other/target", {"rev": 1, "cg_m": 1})
    heard = len(probe.heard)
    probe.placement("other", target=1)
    topics = [topic for topic, _ in probe.heard]
    meanwhile = probe.heard[heard : topics.index("vehicles/other/placement")]
    assert len({payload for topic, payload in meanwhile if "busy/placement" in topic}) <= 1
    agent.stop(signal.SIGKILL)

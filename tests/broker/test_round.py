"""A whole round through a real broker, with the agent killed on the way."""

import signal
from random import Random

from ..loads import preset
from ..manual import ROOT
from ..reference import axle_loads, q
from ..rounds import a_round

CURTAINS = preset("eu-curtain-sider")


def test_no_piece_changes_place_or_drops_out_of_the_sums(probe, agent):
    items = {each["id"]: each for each in a_round(Random(4), 24, 4)}
    stops = [{"name": "Metz", "access": ["rear"]}, {"access": ["right"]}]
    probe.send("vehicles/t/vehicle", {"rev": 1, **CURTAINS})
    probe.send("vehicles/t/manifest", {"rev": 1, "items": list(items.values()), "stops": stops})
    plan = probe.placement("t", manifest=1, vehicle=1)
    places, revs = {placed["id"]: placed for placed in plan["items"]}, iter(range(2, 99))

    def edit(is_killed=False, **fields):
        """The summary that answers it."""
        probe.send("vehicles/t/edit", {"rev": (rev := next(revs)), **fields})
        if is_killed:
            agent.stop(signal.SIGKILL)
            agent.start()
        placement = probe.placement("t", manifest=rev)
        assert all(placed == places[placed["id"]] for placed in placement["items"])
        assert (placement["status"], placement["moved"]) == ("ok", [])
        return probe.expect("vehicles/t/summary", seq=placement["seq"])

    def weighed(aboard, more_kg):
        weight = sum(items[name]["weight_kg"] for name in aboard)
        moment = sum(items[n]["weight_kg"] * (q(places[n]["start_m"]) + q(0.6)) for n in aboard)
        steer, drive, trailer = map(float, axle_loads(CURTAINS, weight, moment / weight))
        readings = {"steer": steer, "drive": drive, "trailer": trailer + more_kg}
        probe.send("vehicles/t/weighing", {"id": f"by {more_kg}", "axles_kg": readings})
        return probe.expect("vehicles/t/check", id=f"by {more_kg}")

    for at in range(5):
        off = [name for name, each in items.items() if each["stop"] == at]
        on = [name for name in places if items[name]["pickup"] == at]
        leaving = [name for name, each in items.items() if each["pickup"] <= at < each["stop"]]
        if at:
            summary = edit(is_killed=at == 1, at=at)
            assert (summary["reason"], summary["at"]) == ("loading", at)
            assert (summary["to_unload"], summary["to_load"]) == (len(off), len(on))
            edit(is_killed=at == 3, remove=off[:1])
            edit(remove=off[1:])
        summary = edit(is_killed=at == 2, loaded=on)
        assert (summary["go"], summary["aboard"]) == (True, len(leaving))
        assert summary["cargo_kg"] == sum(items[name]["weight_kg"] for name in leaving)
        if at == 2:
            assert weighed(leaving, 22_000)["status"] == "over_limit"
            agent.stop(signal.SIGKILL)
            agent.start()
            assert edit(at=at)["reason"] == "weigh_again"
            check = weighed(leaving, 0)
            assert (check["status"], check["warnings"]) == ("ok", [])
            assert probe.expect("vehicles/t/summary", seq=check["seq"], weighed=True, go=True)
    assert probe.all("vehicles/t/error") == []


def test_send_tells_the_trip_and_sends_nothing_that_would_be_refused(probe, agent):
    def send(*words):
        done = agent.command("send", "t", *words)
        return done.returncode, done.stdout + done.stderr

    assert "holds no load for t" in send("--at", "1")[1]
    example = ROOT / "docs/examples/round.csv"
    assert send(example, "--vehicle", "eu-curtain-sider", "--route", "Metz,Dijon")[0] == 0
    again = send(example, "--route", "Metz,Dijon")[1]  # with the doors of the vehicle that is held
    assert all(f"{name}-1" in again.split("Stop 1")[1] for name in ("tiles", "drums"))
    for words, says in [
        (["--at", "Metz"], "was due on at the depot"),
        (["--at", "Nancy"], "one of Metz, Dijon, Depot"),
        (["--loaded", "wine-1"], '"wine-1" is collected at Dijon'),
        (["--delivered", "tiles-9"], '"tiles-9" is not in the manifest'),
        (["--delivered", "tiles-1"], '"tiles-1" is for Metz'),
        (["--delivered", "all"], "nothing is due off at the depot"),
    ]:
        code, said = send(*words)
        assert (code, says in said) == (2, True), said
    assert "GO: PLAN OK" in send("--loaded", "all")[1]
    assert "NO GO: UNLOADING" in send("--at", "metz", "--delivered", "tiles-1,tiles-2")[1]
    assert send("--refused", "tiles-3", "--collected", "all")[0] == 2
    assert "NO GO: LOADING" in send("--delivered", "all", "--refused", "tiles-3")[1]
    assert "GO: PLAN OK" in send("--remove", "drums-2", "--collected", "all")[1]
    assert "aim 2.000 m" in send("--target", "2", "--tolerance", "3")[1]
    probe.send("vehicles/t/get", b"")
    state = probe.expect("vehicles/t/state", lambda m: "target" in m)
    tiles = [(i["id"], i["stop"]) for i in state["manifest"]["items"] if "tiles" in i["id"]]
    assert (state["manifest"]["at"], state["target"]["at"], tiles) == (1, 1, [("tiles-3", 3)])
    assert probe.all("vehicles/t/error") == []

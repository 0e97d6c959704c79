"""An order for a fleet, by a request and by `split --send`."""

from ..loads import item

SEMI = {"preset": "eu-semi-trailer"}
ORDER = "Item,Qty,L x W x H (cm),Weight each (kg)\ntiles,50,120x80x100,500\n"


def order(name, count, id_length=1):
    items = [item(f"{n:0{id_length}}", 7.0, 500, width_m=2.0) for n in range(count)]
    return {"id": name, "manifest": {"items": items}, "fleet": [{"vehicle": SEMI}]}


def test_a_request_with_a_fleet_gets_a_split_or_is_told_that_it_is_too_large(probe, agent):
    probe.send("clients/c/request", order("large", 600, id_length=60))
    assert probe.expect("clients/c/response", id="large")["error"]["code"] == "too_large"
    probe.send("clients/c/request", order("small", 3))
    response = probe.expect("clients/c/response", id="small")
    assert "placement" not in response
    assert [load["placement"]["status"] for load in response["split"]["loads"]] == ["ok"] * 3


def test_each_load_is_sent_to_its_vehicle(probe, agent, tmp_path):
    (path := tmp_path / "order.csv").write_text(ORDER)
    sent = agent.command("split", path, "--vehicle", "eu-semi-trailer", "--send", "a,b,spare")
    assert sent.returncode == 0, sent.stderr
    placements = [probe.placement(name, lambda each: each["status"] == "ok") for name in "ab"]
    assert len({placed["id"] for each in placements for placed in each["items"]}) == 50
    assert "Not needed, and left as they were: spare." in sent.stdout
    assert not probe.all("vehicles/spare/manifest")


def test_a_vehicle_that_the_agent_knows_is_judged_by_its_own_figures(probe, agent, tmp_path):
    probe.send("vehicles/small/vehicle", {"rev": 1, "preset": "rigid-18t"})
    probe.placement("small")
    (path := tmp_path / "order.csv").write_text(ORDER)
    sent = agent.command("split", path, "--vehicle", "eu-semi-trailer", "--send", "small,b")
    assert sent.returncode == 1
    assert "Sent load 1 to small, which keeps its own figures: DOES NOT FIT" in sent.stdout

import pytest

from loadtrim.canbus.frames import decode
from loadtrim.canbus.groups import Groups
from loadtrim.canbus.weigher import Rules, Weigher, has_changed
from loadtrim_protocol import Weighing

from .truck import ERROR, NO_VALUE, STILL, agw, cvw, during, ebs22, semi, speed, tachograph, vw

SEMI = {"steer": 6900, "drive": 10_000, "trailer": 18_000}
UNSETTLED = "the readings have not settled: drive, steer, trailer"


def judged(*stretches, axles=(), **rules):
    """The outcome after each frame."""
    weigher, outcomes = Weigher(Rules(Groups(axles), **rules)), []
    for at, *one in sorted((one for some in stretches for one in some), key=lambda one: one[0]):
        weigher.hear(decode(*one), at)
        outcomes.append(weigher.judge(at))
    return outcomes


def standing(*frames, **rules):
    return judged(during(0, 7, STILL, *frames), **rules)[-1]


def weights(outcomes):
    """Each different weighing, in turn."""
    found = [outcome.weighing.axles_kg for outcome in outcomes if outcome.weighing]
    return [now for before, now in zip([None, *found], found, strict=False) if now != before]


def test_a_standing_truck_is_weighed_once_it_has_been_steady_for_five_seconds():
    assert judged(during(0, 5, STILL, *semi()))[-1].silence == UNSETTLED
    weighing = judged(during(0, 6, STILL, *semi()))[-1].weighing
    assert (weighing.axles_kg, weighing.gross_kg, weighing.error_share) == (SEMI, None, 0.05)
    assert weighing.source == "J1939 AGW from 0x2F, EBS22 from 0xC8"
    assert standing(*semi(), settle_s=8).silence == UNSETTLED


@pytest.mark.parametrize(
    ("speeds", "why"),
    [
        ([speed(87.7)], "is moving"),
        ([speed(0.1)], "is moving"),
        ([STILL, speed(3, address=11)], "is moving"),
        ([STILL, tachograph(3, address=0)], "is moving"),
        ([], "no speed"),
        ([speed(255.5)], "no speed"),
    ],
)
def test_steady_weights_do_not_show_a_standstill(speeds, why):
    outcomes = judged(during(0, 40, *speeds, *semi()))
    assert weights(outcomes) == []
    assert why in outcomes[-1].silence


def test_a_sender_that_never_knows_the_speed_changes_nothing():
    assert standing(speed(255.5, address=11), *semi()).weighing.axles_kg == SEMI


def test_an_old_speed_shows_no_standstill():
    assert "no speed" in judged(during(0, 10, STILL), during(0, 16, *semi()))[-1].silence


@pytest.mark.parametrize("between", [during(10, 11, speed(2)), []], ids=["moved", "unheard"])
def test_readings_settle_anew_at_each_standstill(between):
    def at(end):
        stands = during(0, 10, STILL), between, during(20, end, STILL)
        return judged(*stands, during(0, end, *semi()))[-1]

    assert at(25).silence == UNSETTLED
    assert at(26).weighing.axles_kg == SEMI


def test_the_tachograph_alone_can_show_a_standstill():
    assert judged(during(0, 7, tachograph(0), *semi()))[-1].weighing.axles_kg == SEMI


def test_noise_within_the_scales_error_settles_at_its_peak_and_swinging_or_creeping_does_not():
    def trailer(kg, **rules):
        readings = [(at, *ebs22(kg(at))) for at in range(30)]
        return judged(during(0, 30, STILL, *semi()[:2]), readings, **rules)

    def noisy(at):
        return 27_000 + (-300, 0, 300, 0)[at % 4]

    assert weights(trailer(noisy)) == [SEMI | {"trailer": 27_300}]
    assert trailer(noisy, error_share=0.02)[-1].silence.endswith("not settled: trailer")
    assert weights(trailer(lambda at: 900 + at % 2 * 100))
    assert not weights(trailer(lambda at: 9000 + at * 120))


def leaving(*stretches, at):
    """What is offered once the truck has driven off at that time."""
    return judged(*stretches, during(at, at + 40, speed(30), *semi(drive=7000)))[-1].on_leaving


def test_a_truck_that_leaves_before_it_has_settled_gives_its_last_readings_at_rest():
    settled = during(0, 10, STILL, *semi())
    loaded = leaving(settled, during(10, 13, STILL, *semi(drive=13_400)), at=13)
    assert (loaded.axles_kg["drive"], loaded.error_share) == (13_400, 0.05)
    still_changing = leaving(settled, during(10, 11, STILL, *semi(drive=11_000)), at=11)
    assert (still_changing.axles_kg["drive"], still_changing.error_share) == (11_000, 1)
    assert leaving(settled, at=10).axles_kg == SEMI


def test_a_halt_at_a_junction_is_no_weighing_but_a_start_after_loading_with_the_bus_off_is():
    settled, halt = during(0, 10, STILL, *semi()), during(30, 33, STILL, *semi(drive=12_000))
    driving = during(10, 30, speed(30), *semi(drive=9000))
    assert leaving(settled, driving, halt, at=33).axles_kg == SEMI
    assert leaving(settled, halt, at=33).axles_kg["drive"] == 12_000


def test_a_fast_scale_waits_for_a_slow_one_to_feel_the_same_pallet():
    outcomes = judged(
        during(0, 60, STILL),
        during(0, 21, *semi()[:2], every=10) + during(30, 60, *semi(drive=10_400)[:2], every=10),
        during(0, 21, ebs22(18_000)) + during(21, 60, ebs22(18_600)),
    )
    assert weights(outcomes) == [SEMI, SEMI | {"drive": 10_400, "trailer": 18_600}]


@pytest.mark.parametrize("value", [ERROR, NO_VALUE])
def test_an_error_drops_its_group_at_once(value):
    last = judged(during(0, 7, STILL, *semi()), during(7, 8, agw(3, value)))[-1]
    assert last.weighing.axles_kg == {"steer": 6900, "trailer": 18_000}
    assert last.notes == ("AGW from 0x2F is not used for drive: it has an error or no value",)


def test_a_stale_group_is_dropped_and_must_settle_again():
    def at(end):
        trailer = during(0, 10, ebs22(18_000)) + during(50, end, ebs22(18_000))
        return judged(during(0, end, STILL, *semi()[:2]), trailer)[-1]

    assert "trailer" in at(40).weighing.axles_kg
    assert "trailer" not in at(41).weighing.axles_kg
    assert "over 30 s old" in at(41).notes[0]
    assert (at(51).silence, at(56).weighing.axles_kg) == (
        "the readings have not settled: trailer",
        SEMI,
    )
    assert "no usable axle weight" in standing().silence


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("other", [ebs22(20_150, address=0x0B), agw(6, 20_150)])
def test_of_two_sources_the_heavier_is_used_alone(other, step):
    outcomes = judged(during(0, 20, STILL, *[ebs22(18_000), other][::step]))
    assert weights(outcomes) == [{"trailer": 20_150}]
    assert "several sources" in outcomes[-1].notes[0]


def test_no_group_is_added_up_from_two_senders():
    outcome = standing(vw(1, 5000), vw(2, 4000, address=3), axles=["1=drive", "2=drive"])
    assert outcome.weighing is None
    assert [note.split(": ")[1] for note in outcome.notes] == ["it lacks axle 2", "it lacks axle 1"]
    assert standing(agw(3, 9000), agw(4, 3000, address=3)).weighing.axles_kg == {"drive": 9000}


def test_tyres_and_axles_add_up_and_none_counts_twice():
    tyres = [vw(1, 2500, tyre=0), vw(1, 2600, tyre=1)]
    axles = ["0=front", "1=rear", "2=rear"]
    for middle in (tyres, [*tyres, vw(1, 5100)]):
        outcome = standing(vw(0, 6000), *middle, vw(2, 4000), axles=axles)
        assert outcome.weighing.axles_kg == {"front": 6000, "rear": 9100}
    broken = standing(vw(0, 6000), tyres[0], vw(1, 0xFE00 // 2, tyre=1), vw(2, 4000), axles=axles)
    assert broken.weighing.axles_kg == {"front": 6000}


def test_a_source_with_a_load_that_is_in_no_group_is_not_used():
    outcome = standing(vw(0, 6000), vw(1, 5000), vw(2, 4000), axles=["0=steer", "1=drive"])
    assert (outcome.weighing, "--axle 2=GROUP" in outcome.notes[0]) == (None, True)
    assert standing(*semi(), agw(7, 9000)).weighing.axles_kg == {"trailer": 18_000}
    assert standing(*semi(), vw(0, 6000)).weighing.axles_kg == SEMI


def test_lift_and_tag_axles_count_with_the_drive_group_unless_told_otherwise():
    frames = agw(1, 6000), agw(2, 1000), agw(3, 9000), agw(4, 3000)
    assert standing(*frames).weighing.axles_kg == {"steer": 6000, "drive": 13_000}
    renamed = standing(*frames, axles=["steer=front", "drive=rear", "lift=front"])
    assert renamed.weighing.axles_kg == {"front": 7000, "rear": 12_000}
    assert standing(*semi(), agw(4, NO_VALUE)).weighing.axles_kg == SEMI
    assert "drive" not in standing(*semi(), agw(4, ERROR)).weighing.axles_kg


def test_more_groups_than_a_vehicle_has_are_named():
    assert "drive, front, steer" in standing(*semi(), vw(0, 6000), axles=["0=front"]).silence


def test_the_gross_is_used_only_when_asked_for():
    assert standing(cvw(36_950)).weighing is None
    weighing = standing(*semi(), cvw(34_800, address=11), cvw(36_950), gross=True).weighing
    assert (weighing.axles_kg, weighing.gross_kg) == (SEMI, 36_950)


@pytest.mark.parametrize(
    ("after", "changed"),
    [
        ({"axles_kg": {"steer": 5100}}, False),
        ({"axles_kg": {"steer": 5102}}, True),
        ({"axles_kg": {"steer": 4898}}, True),
        ({"axles_kg": {"steer": 5052}, "error_share": 0.01}, True),
        ({"axles_kg": {"steer": 5000, "drive": 0}}, True),
        ({"axles_kg": {"steer": 5000}, "gross_kg": 9000}, True),
    ],
)
def test_what_counts_as_a_change(after, changed):
    before = Weighing(axles_kg={"steer": 5000}, error_share=after.get("error_share", 0.05))
    assert has_changed(before, Weighing(**{"error_share": 0.05} | after)) == changed

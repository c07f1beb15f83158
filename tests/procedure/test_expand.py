import re
from pathlib import Path

import pytest

from station.errors import BadInput
from station.procedure.expand import expand
from station.procedure.library import load_procedure

READING = "readings: {height_mm: {label: H, limit: {min: 1}}}\n"
SET_UP = "set_up: {say: Measure.}\n"
SOUND = READING + SET_UP
BARE = "readings: {height_mm: {label: H}}\n" + SET_UP


def test_points_are_every_combination_that_applies(own):
    points = "points: [{key: ch$n/$hz, each: [{n: $channels}, {hz: [1, 10]}], unless: {n: 2, hz: 1}}]"
    assert list(own(SOUND + points, channels="3").items["height"].points) == [
        "ch1/1", "ch1/10", "ch2/10", "ch3/1", "ch3/10",
    ]  # fmt: skip


def test_a_list_can_be_made_from_a_count(own):
    measure = "{quantity: span, leads: {each: {n: $channels}, give: ch$n}}"
    item = own(SOUND.replace("label: H", f"label: H, measure: {measure}")).items["height"]
    assert item.points[""].readings["height_mm"].measure.leads == ("ch1", "ch2")


def test_readings_share_a_step_and_steps_are_grouped_by_the_units_settings(own):
    item = own(
        READING + "points: [{key: $hz/$gain/$n, each: [{hz: [1, 2]}, {gain: [5, 10]}, {n: 2}]}]\n"
        "set_up: {say: Go., unit: {gain: $gain}, bench: {circuit: {signal: {shape: sine, mv: 1, hz: $hz}}}}"
    ).items["height"]
    steps = [(step.set_up.unit.gain, step.set_up.bench.signal.hz, len(step.takes)) for step in item.steps]
    assert steps == [(5, 1, 2), (5, 2, 2), (10, 1, 2), (10, 2, 2)]


def test_an_item_that_does_not_apply_says_why(own):
    item = SOUND + "when: {kind: initial, pen: yes}"
    assert own(item, pen="否").items["height"].excluded.en == "model option “Pen”: no"
    assert own(item, kind="in_use").items["height"].excluded.en == "not part of a check in use"


@pytest.mark.parametrize(
    ("item", "key", "cause"),
    [
        (SOUND + "colour: red", "colour", "not permitted"),
        (SOUND + "when: {ink: yes}", "when", "unknown name: ink"),
        (SOUND + "when: {kind: intial}", "when", "never “intial”"),
        (SOUND + "points: [{key: a}, {key: b, when: {pen: true}}]", "when", "never “true”"),
        (SOUND + "points: [{key: $lead}]", "points", "unknown name"),
        (SOUND + "points: [{key: a}, {key: a}]", "points", "repeated"),
        (SOUND + "points: [{key: a, each: [leads]}]", "points", "not an axis"),
        (SOUND + "steps: [{say: One.}, {say: Two.}]", "steps", "taken 2 times"),
        (SOUND + "steps: [{take: [hieght_mm]}]", "steps", "taken 0 times"),
        (SOUND + "steps: [{bench: {circuit: {signal: {shape: sine, mv: 1}}}}]", "bench.circuit.signal", "hz, mv"),
        (SOUND + "steps: [{bench: {circuit: {}, cmrr: {}}}]", "bench", "one fixture"),
        (SOUND + "steps: [{dwell_s: -1}]", "steps", "negative"),
        (SOUND + "tolerated_failures: 1", "tolerated_failures", "no point passing"),
        (SOUND + "after: noise", "after", "no item noise"),
        (SOUND.replace("min: 1", "min: 1e999"), "readings.height_mm", "not a number"),
        (SOUND.replace("label: H", "label: {zh: 高, en: tall, or not}"), "label", "quote a text"),
        (SOUND.replace("label: H", "label: H, measure: tallness"), "measure.quantity", "sine"),
        (BARE, "readings.height_mm", "needs a limit"),
        (BARE + "results: {x: {label: X, calc: mean, of: [height_mm]}}", "results", "could not fail"),
        (SOUND + "results: {x: {label: X, calc: guess, of: [height_mm]}}", "results.x", "no calculation"),
        (SOUND + "results: {x: {label: X, calc: drop, of: [height_mm]}}", "results.x", "reference"),
        (SOUND + "results: {x: {label: X, calc: mean, of: [width_mm]}}", "results.x", "no width_mm"),
        (SOUND + "results: {x: {label: X, calc: mean, of: [height_mm@b]}}", "results.x", "at “b”"),
    ],
)
def test_a_mistake_is_reported_by_file_key_and_cause(item, key, cause, own):
    with pytest.raises(BadInput, match=rf"01-height\.yaml: (.*: )?{re.escape(key)}: .*{re.escape(cause)}"):
        own(item)


def test_two_files_cannot_share_a_key(own):
    own(SOUND)
    with pytest.raises(BadInput, match="two files"):
        own(SOUND, name="02-height.yaml")


def test_an_items_file_is_named_for_its_number_and_key(own):
    with pytest.raises(BadInput, match="named like"):
        own(SOUND, name="height.yaml")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"kind": "subsequent"}, "It has: initial, in_use"),
        ({"ink": "no"}, "It has: pen, channels"),
        ({"pen": "maybe"}, "neither yes nor no"),
        ({"channels": "2.5"}, "whole number"),
        ({"channels": "100000"}, "whole number"),
    ],
)
def test_an_unknown_kind_or_option_is_refused(given, cause, own):
    with pytest.raises(BadInput, match=cause):
        own(SOUND, **given)


def test_the_digest_follows_the_content_and_not_the_comments(own, tmp_path):
    def digest(item):
        own(item)
        return load_procedure("trial", tmp_path).digest

    assert digest(SOUND) == digest(SOUND + "# a note") != digest(SOUND.replace("min: 1", "min: 2"))


def test_the_manuals_example_is_a_working_procedure(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "procedures.md").read_text(encoding="utf-8")
    (tmp_path / "house").mkdir()
    for name, text in re.findall(r"```yaml\n# (\S+\.yaml)\n(.*?)```", page, re.DOTALL):
        (tmp_path / name).write_text(text, encoding="utf-8")
    checklist = expand(load_procedure("house", tmp_path), options={"gain20": "no"})
    assert [address.point for address in checklist.addresses()] == ["gain5", "gain10"]

"""Whole units, good and on either side of each limit, against verdicts that were worked out apart from the engine."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from station.procedure.checklist import Address
from station.procedure.readings import parse_reading, read_readings
from station.procedure.verdicts import Verdict, judge, judge_item

CASES = Path(__file__).parents[1] / "cases"
VERDICTS = json.loads((CASES / "verdicts.json").read_text(encoding="utf-8"))
GOOD_UNITS = [case for case in VERDICTS if not case["changes"]]


def unit_of(case, shipped):
    checklist = shipped(case["procedure"], case["kind"], **case["options"])
    readings = dict(read_readings(checklist, (CASES / case["readings"]).read_bytes(), case["readings"]))
    for *key, typed in case["changes"]:
        address = Address(*key)
        del readings[address]
        if typed:
            readings[address] = parse_reading(checklist.reading(address), typed)
    return checklist, readings


def named(case):
    return case["name"]


@pytest.mark.parametrize("case", VERDICTS, ids=named)
def test_a_unit_gets_its_verdicts_and_figures(case, shipped):
    judgement = judge(*unit_of(case, shipped))
    assert {key: item.verdict for key, item in judgement.items.items()} == case["items"]
    for item, point, name, expected in case["results"]:
        value = judgement.items[item].points[point].outcomes[name].value
        assert value is None if expected is None else float(value) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("case", GOOD_UNITS, ids=named)
def test_no_item_passes_with_its_first_or_last_reading_missing(case, shipped):
    checklist, readings = unit_of(case, shipped)
    assert set(readings) == set(checklist.addresses())
    for item in checklist.sequence:
        addresses = list(item.addresses())
        for missing in (addresses[0], addresses[-1]):
            rest = {address: readings[address] for address in addresses if address != missing}
            assert judge_item(item, rest).verdict is Verdict.INCOMPLETE, missing


@pytest.mark.parametrize("case", GOOD_UNITS, ids=named)
def test_a_flat_line_passes_only_items_that_are_known_to_let_it(case, shipped):
    checklist, _ = unit_of(case, shipped)
    flat = judge(checklist, dict.fromkeys(checklist.addresses(), Fraction(0)))
    passed = {key for key, one in flat.items.items() if one.verdict is Verdict.PASS}
    unguarded = {key for key in passed if not checklist.items[key].rules.passes_when_flat}
    # These are timed by a person or read off the paper's ink, or their measurement refuses a trace with no signal.
    assert unguarded <= {"recovery_time", "alarm_time", "baseline_width"}

from fractions import Fraction

import pytest

from station.procedure.checklist import Address
from station.procedure.verdicts import Verdict, any_fails, judge_item, overall


def judged(item, point="", **values):
    readings = {Address(item.key, point, name): Fraction(value) for name, value in values.items()}
    return judge_item(item, readings).points[point]


def test_a_value_on_its_limit_by_way_of_a_repeating_decimal_is_on_it(shipped):
    # 10 / 10.5 µV/mm has no decimal, and its error is exactly 5 %.
    item = shipped("jjg543-1996-eeg").items["sensitivity"]
    assert judged(item, "sens1", amplitude_mm="10.5").outcomes["error_pct"].value == 5
    assert judged(item, "sens1", amplitude_mm="10.5").verdict is Verdict.PASS
    assert judged(item, "sens1", amplitude_mm="10.500000000000000001").verdict is Verdict.FAIL


def test_a_figure_that_just_fails_is_not_printed_as_its_limit(shipped):
    outcome = judged(shipped("jjg543-1996-ecg").items["cmrr"], "I", amplitude_mm="10.05").outcomes["cmrr_db"]
    assert (outcome.failed, outcome.text.en) == (True, "88.99")


def test_no_residue_is_unbounded_and_passes(shipped):
    point = judged(shipped("jjg543-1996-eeg").items["cmrr"], "ch1", reference_mm=10, common_mm=0)
    assert (point.verdict, point.outcomes["cmrr_db"].text.en) == (Verdict.PASS, "∞")


@pytest.mark.parametrize("others", [{}, {"common_mm": 0}, {"common_mm": 1}])
def test_a_dead_reference_fails_whatever_else_is_read(others, shipped):
    point = judged(shipped("jjg543-1996-eeg").items["cmrr"], "ch1", reference_mm=0, **others)
    assert (point.verdict, point.outcomes["cmrr_db"].text.en) == (Verdict.FAIL, "no signal")


def test_a_zero_divisor_fails_the_point(shipped):
    assert judged(shipped("jjg543-1996-ecg").items["paper_speed"], "speed25", length_mm=0).verdict is Verdict.FAIL


def test_the_worst_alternative_is_the_result_and_fails_before_the_rest_is_read(shipped):
    item = shipped("jjg760-2003").items["polarisation"]
    assert judged(item, reference_mm=10, plus300_mm="10.2", minus300_mm="9.6").outcomes["change_pct"].value == -4
    assert judged(item, reference_mm=10, plus300_mm="10.2").verdict is Verdict.INCOMPLETE
    assert judged(item, reference_mm=10, plus300_mm="10.6").verdict is Verdict.FAIL


def test_a_signed_reading_is_judged_by_magnitude(shipped):
    item = shipped("jjg760-2003").items["hysteresis"]
    assert [judged(item, offset_mm=offset).verdict for offset in ("-0.5", "-0.51")] == ["pass", "fail"]


def test_overshoot_readings_entered_the_wrong_way_round_still_fail(shipped):
    assert judged(shipped("jjg543-1996-ecg").items["overshoot"], max_mm=10, min_mm=14).verdict is Verdict.FAIL


@pytest.mark.parametrize(
    ("heights", "verdict"),
    [([1] * 9 + [2], "pass"), ([1] * 8 + [2, 2], "fail"), ([2, 2], "fail"), ([1] * 9, "incomplete")],
)
def test_nine_noise_trials_of_ten_must_pass_and_all_ten_be_made(heights, verdict, shipped):
    noise = shipped("tsamd-2024").items["noise"]
    assert judge_item(noise, dict(zip(noise.addresses(), map(Fraction, heights), strict=False))).verdict == verdict


def test_a_late_reference_fails_the_points_that_waited_for_it(shipped):
    item = shipped("jjg543-1996-ecg").items["frequency_response"]
    readings = {Address(item.key, "1Hz", "amplitude_mm"): Fraction(8)}
    assert not any_fails(item, ["1Hz"], readings)
    assert any_fails(item, ["10Hz"], readings | {Address(item.key, "10Hz", "amplitude_mm"): Fraction(10)})


@pytest.mark.parametrize(
    ("verdicts", "whole"),
    [
        ([], "incomplete"),
        (["not_applicable"], "incomplete"),
        (["pass", "not_applicable"], "pass"),
        (["pass", "incomplete"], "incomplete"),
        (["incomplete", "fail"], "fail"),
    ],
)
def test_nothing_passes_by_default(verdicts, whole):
    assert overall(map(Verdict, verdicts)) == whole

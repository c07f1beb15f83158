from fractions import Fraction

import pytest

from station.documents import checked
from station.errors import BadInput
from station.procedure.limits import Limit

HAIR = Fraction(1, 10**40)


def limit(**words):
    return checked(Limit, words, "limits")


@pytest.mark.parametrize(
    ("word", "under_on_over"),
    [("min", "011"), ("above", "001"), ("max", "110"), ("below", "100"), ("within", "110")],
)
def test_only_above_and_below_exclude_their_figure(word, under_on_over):
    values = [Fraction("0.3") + step * HAIR for step in (-1, 0, 1)]
    assert "".join(str(int(limit(**{word: "0.3"}).admits(value))) for value in values) == under_on_over


def test_an_unbounded_value_meets_only_a_floor():
    assert [one.admits(None) for one in (limit(min=89), limit(max=30), limit(within=5))] == [True, False, False]


@pytest.mark.parametrize(("rule", "shown", "bound"), [("added", 200, 7), ("larger", 200, 4), ("larger", 50, 3)])
def test_a_share_of_the_shown_value_widens_the_limit(rule, shown, bound):
    widened = limit(within=3, share={"pct": 2, "of": "shown_mmhg", "rule": rule}).at(Fraction(shown))
    assert (widened.low, widened.high) == (-bound, bound)


def test_a_limit_prints_as_a_standard_writes_it():
    limits = [limit(within=5), limit(min=-30, max=5), limit(below="0.5"), limit(min=89)]
    assert list(map(str, limits)) == ["±5", "−30 ~ +5", "< 0.5", "≥ 89"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ({}, "needs a bound"),
        ({"min": 2, "max": 1}, "above the high limit"),
        ({"max": 1, "below": 2}, "already set"),
        ({"max": "nan"}, "not a number"),
        ({"maximum": 1}, "maximum"),
        ({"max": 1, "share": {"pct": 1, "of": "x", "rule": "added"}}, "both bounds"),
    ],
)
def test_a_limit_that_makes_no_sense_is_refused(words, cause):
    with pytest.raises(BadInput, match=cause):
        limit(**words)

"""Which of a monitor's numbers are newer than a mark. A monitor repeats its last NIBP for ever, so that takes care."""

from datetime import datetime
from typing import TypeVar

from station.clock import Clock
from station.signals.numerics import NIBP, Observation, Report

SENDERS_NAMED = 4
REMEMBERED = 1000
STAMP_RESOLUTION_S = 1
# Much longer ago, and it may have been the last unit on the bench, which gave the same name.
SAME_UNIT_WITHIN_S = 120

Key = TypeVar("Key")
Value = TypeVar("Value")


def remember(memory: dict[Key, Value], key: Key, value: Value) -> None:
    memory.pop(key, None)
    memory[key] = value
    if len(memory) > REMEMBERED:
        del memory[next(iter(memory))]


class Latest:
    """What has been heard since the mark."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.marks = 0
        self.senders: set[str] = set()
        self.observations: dict[str, Observation] = {}
        self._marked_at = clock.elapsed()
        self._heard: dict[str, float] = {}
        self._heard_of_nibp: dict[str, float] = {}
        self._known_before_mark: set[str] = set()
        self._new_after_mark: dict[datetime, int | None] = {}
        """For each NIBP time stamp, the mark that it is known to be newer than."""

    def mark(self) -> None:
        self.marks += 1
        self._marked_at = self.clock.elapsed()
        self._known_before_mark = {sender for sender, at in self._heard.items() if self._recent(at)}
        self.senders.clear()
        self.observations.clear()

    def hear(self, report: Report, marks_at_first_byte: int) -> None:
        current = 0 < self.marks == marks_at_first_byte
        nibp = [seen for seen in report.observations if seen.quantity in NIBP]
        for stamp in {seen.measured for seen in nibp if seen.measured}:
            is_new = current and self._measured_after_mark(report, stamp)
            verdict = self._new_after_mark.get(stamp, self.marks if is_new else None)
            remember(self._new_after_mark, stamp, None if report.demo else verdict)
        remember(self._heard, report.sender, self.clock.elapsed())
        if nibp:
            remember(self._heard_of_nibp, report.sender, self.clock.elapsed())
        if current:
            self._take(report)

    def _take(self, report: Report) -> None:
        if len(self.senders) < SENDERS_NAMED:
            self.senders.add(report.sender)
        if report.demo:
            self.observations.clear()
        for seen in report.observations:
            if seen.quantity not in NIBP or seen.numeric is None:
                self.observations[seen.quantity] = seen
            elif seen.measured and self._new_after_mark.get(seen.measured) == self.marks:
                for half in NIBP & self.observations.keys():  # both halves come from one measurement
                    if self.observations[half].measured != seen.measured:
                        del self.observations[half]
                self.observations[seen.quantity] = seen

    def _measured_after_mark(self, report: Report, stamp: datetime) -> bool:
        """Of a stamp not seen before. The monitor's clock may be wrong, so it is compared only with itself."""
        if report.sent and (report.sent.tzinfo is None) == (stamp.tzinfo is None):
            age_s = (report.sent - stamp).total_seconds()
            doubt_s = -STAMP_RESOLUTION_S if report.sender in self._known_before_mark else STAMP_RESOLUTION_S
            if age_s >= -STAMP_RESOLUTION_S:
                return max(age_s, 0) + doubt_s <= self.clock.elapsed() - self._marked_at
        # With no age to go by, it is new only if the monitor lately told of another NIBP, or of none.
        return report.sender in self._heard_of_nibp and self._recent(self._heard_of_nibp[report.sender])

    def _recent(self, at: float) -> bool:
        return at >= self._marked_at - SAME_UNIT_WITHIN_S

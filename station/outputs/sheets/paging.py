"""Fits tables to A4, in points. Excel sizes no row that has merged cells, so the heights are worked out here."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise
from math import ceil

from station.language import Language, spoken
from station.outputs.cells import breadth
from station.outputs.sheets.boxes import Box, Sheet, Span, Table, spans

FONT_SIZES = {"title": 14, "section": 10, "verdict": 11, "warning": 10, "note": 8, "gap": 2}
FONT_SIZE = 9
BOLD = ("head", "verdict", "title", "section", "warning")
UPRIGHT, LANDSCAPE = (520, 745), (765, 498)
"""The printed width and height of a page."""
TALLEST_ROW = 409

_LEEWAY = 0.1
_PADDING = 6
_LEADING = {"zh": 1.38, "en": 1.25}
_WORD = re.compile(r"[^\s\u2e80-\uffff]+ ?|.")


@dataclass
class Block:
    """A table, or as much of it as is on one page."""

    table: Table
    edges: Sequence[float]
    spans: Sequence[Span]
    heights: Sequence[float]
    new_page: bool = False

    @property
    def height(self) -> float:
        return sum(self.heights)


class Pager:
    """A sheet's tables share its columns: `edges` has every edge that one of them needs."""

    def __init__(self, sheet: Sheet, language: Language) -> None:
        self._sheet = sheet
        self._language = language
        self._width, height = LANDSCAPE if sheet.landscape else UPRIGHT
        self.edges: list[float] = [0, self._width]
        shapes = dict.fromkeys(tuple(table.widths) for tables in (*sheet.sections, sheet.top) for table in tables)
        self._edges_of = {widths: self._place(widths) for widths in sorted(shapes, key=len, reverse=True)}
        self.edges.sort()
        self.top = [self._block(table) for table in sheet.top]
        self._room = height - sum(block.height for block in self.top)

    def _place(self, widths: Sequence[float]) -> list[float]:
        """An edge falls in with one nearby, so that the sheet has no more columns than it needs."""
        placed: list[float] = [0]
        scaled = [self._width * width / sum(widths) for width in widths]
        for wanted, neighbours in zip(accumulate(scaled), pairwise(scaled), strict=False):
            nearest = min(self.edges, key=lambda edge: abs(edge - wanted))
            placed.append(nearest if abs(nearest - wanted) < _LEEWAY * min(neighbours) else wanted)
        self.edges = list({*self.edges, *placed})
        return [*placed, self._width]

    def _block(self, table: Table) -> Block:
        edges, found = self._edges_of[tuple(table.widths)], list(spans(table.rows))
        heights = [4.0] * len(table.rows)
        for box, top, bottom, left, right in sorted(found, key=lambda span: span.bottom - span.top):
            short = self._height(box, edges[right] - edges[left]) - sum(heights[top:bottom])
            for row in range(top, bottom if short > 0 else top):
                heights[row] = min(heights[row] + short / (bottom - top), TALLEST_ROW)
        return Block(table, edges, found, heights)

    def _height(self, box: Box, width: float) -> float:
        size = FONT_SIZES.get(box.look, FONT_SIZE)
        value = spoken(box.value, self._language)
        words = value if isinstance(value, str) else ""
        bold = box.failed or box.look in BOLD
        lines = lines_of(words, (width - _PADDING) / size / (1.07 if bold else 1))
        air = 1.5 if self._sheet.listing else 4
        return lines * size * _LEADING[self._language] + air

    def body(self) -> Iterator[Block]:
        left = self._room
        for section in self._sheet.sections:
            blocks = [self._block(table) for table in section]
            if self._sheet.listing:
                yield from blocks
                continue
            height = sum(block.height for block in blocks)
            if left < self._room and left < (height if height <= self._room else self._room / 4):
                left = 0
            for block in blocks:
                for part in self._cut(block, left):
                    part.new_page = part.new_page or part.height > left
                    left = (self._room if part.new_page else left) - part.height
                    yield part

    def _cut(self, block: Block, left: float) -> Iterator[Block]:
        """The block in parts that each fit a page, under its heading."""
        table, heading = block.table, sum(block.heights[: block.table.heading])
        cuts, used = [table.heading], heading
        for row in range(table.heading, len(table.rows)):
            if used + block.heights[row] > left:
                if row > cuts[-1]:
                    cuts.append(row)
                left, used = self._room, heading
            used += block.heights[row]
        if len(cuts) == 1:
            yield block
            return
        for start, end in pairwise([*cuts, len(table.rows)]):
            part = self._block(replace(table, rows=[*table.rows[: table.heading], *table.rows[start:end]]))
            yield replace(part, new_page=start > table.heading)


def lines_of(text: str, width: float) -> int:
    """How many lines the text wraps to in a `width` given in ems. It errs on the side of more."""
    if len(text) <= width and "\n" not in text:
        return 1
    lines, width = 0, max(width, 1)
    for paragraph in text.split("\n"):
        lines, used = lines + 1, 0.0
        for word in _WORD.findall(paragraph):
            if used and used + _ems(word.rstrip()) > width:
                lines, used = lines + 1, 0
            broken = max(ceil(_ems(word.rstrip()) / width) - 1, 0)
            lines, used = lines + broken, used + _ems(word) - broken * width
    return lines


@lru_cache(4096)
def _ems(word: str) -> float:
    return sum(map(_letter, word))


def _letter(letter: str) -> float:
    if letter in " fijlrtI.,:;/()'-·":
        return 0.32
    if breadth(letter) == 2 or letter in "☐☑":
        return 1.03
    if letter in "mwMW%@—→∥":
        return 0.92
    return 0.72 if letter.isupper() else 0.57

from datetime import datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from io import BytesIO

import pytest
from openpyxl import load_workbook

from station.outputs.cells import LONGEST_TEXT, add_sheet, empty_workbook, table_workbook, writable


def reread(value):
    return load_workbook(BytesIO(table_workbook("table", [["heading"], [value]]))).active["A2"]


@pytest.mark.parametrize("text", ["1234567890123456789", "007", "1E5", "=1+1", "+86", "-5", "@A1", "#N/A", "=" * 300])
def test_a_text_stays_a_text(text):
    cell = reread(text)
    assert (cell.value, cell.data_type) == (text, "s")
    assert cell.number_format == "@" or cell.quotePrefix


@pytest.mark.parametrize(
    ("number", "stored", "shown"),
    [(Decimal("88.990"), 88.99, "0.000"), (Fraction(-5, 4), -1.25, "0.00"), (7, 7, "0"), (0.5, 0.5, "General")],
)
def test_a_number_stays_a_number_and_shows_its_own_digits(number, stored, shown):
    cell = reread(number)
    assert (cell.value, cell.data_type, cell.number_format) == (stored, "n", shown)


@pytest.mark.parametrize("number", [Decimal("88.99999999999999999"), 1234567890123456789, float("inf")])
def test_a_number_that_excel_would_change_is_written_out(number):
    assert reread(number).value == str(number)


def test_control_characters_become_visible():
    assert reread("a\x1db\x00\r\nc\ud800\uffff").value == "a␝b␀\nc��"


def test_a_text_that_looks_like_an_excel_escape_is_escaped():
    assert writable("SN_x0041_") == "SN_x005F_x0041_"


@pytest.mark.parametrize("letter", ["a", "𠀀"])
def test_an_over_long_text_is_cut_and_says_so(letter):
    text = reread(letter * 40000).value
    assert text.endswith(f"{letter}…")
    assert len(text.encode("utf-16-le")) <= 2 * LONGEST_TEXT


def test_a_time_is_shown_as_its_own_zone_reads_it():
    time = datetime(2025, 3, 1, 8, 30, tzinfo=timezone(timedelta(hours=8)))
    assert reread(time).value.isoformat() == "2025-03-01T08:30:00"


def test_sheets_get_names_that_excel_allows():
    workbook = empty_workbook()
    names = [add_sheet(workbook, name).title for name in ("T/SAMD [1]", "x" * 40, "X" * 40, "")]
    assert names == ["T SAMD  1", "x" * 31, "X" * 26 + " (3)", "-"]


def test_a_table_has_a_heading_that_stays_in_view():
    sheet = load_workbook(BytesIO(table_workbook("限值", iter([("item", "low"), ("noise", None, 3)])))).active
    assert list(sheet.values) == [("item", "low", None), ("noise", None, 3)]
    assert (sheet.title, sheet.freeze_panes, sheet["A1"].font.bold) == ("限值", "A2", True)

"""The inspection workbook (docs/sheets.md)."""

from station.outputs.sheets.workbook import inspection_workbook, unit_workbook

__all__ = ["inspection_workbook", "unit_workbook"]

"""Yield and capability (docs/manager.md). The database narrows and sums, and pandas does the rest."""

"""Procedures as data: their schema, their calculations and limits, and the verdicts that follow."""

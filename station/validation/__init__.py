"""Proves an installed copy against a second statement of the standards, for QA's software validation."""

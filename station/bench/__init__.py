"""Fixtures and their drivers."""

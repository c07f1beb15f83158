from functools import cache
from textwrap import dedent

import pytest

from station.procedure.expand import expand
from station.procedure.library import load_procedure

HEADING = """
title: Trial
standard: House rule 1
preparation: Switch on.
kinds: [initial, in_use]
options:
  pen: {label: Pen, type: yes_no, default: yes}
  channels: {label: Channels, type: count, default: 2}
conditions: {}
"""
RULES = "clause: '1'\nname: Height\nrequirement: Tall enough.\nmethod: Measure it.\n"


@pytest.fixture(scope="session")
def shipped():
    """Spells a shipped procedure out."""
    load = cache(load_procedure)
    return cache(lambda key, kind="initial", **options: expand(load(key), kind, options))


@pytest.fixture
def own(tmp_path):
    """Spells out a plant's own procedure, whose one item is `item` less its wording."""

    def spell_out(item, kind="initial", name="01-height.yaml", **options):
        folder = tmp_path / "trial"
        folder.mkdir(exist_ok=True)
        (folder / "procedure.yaml").write_text(HEADING, encoding="utf-8")
        (folder / name).write_text(RULES + dedent(item), encoding="utf-8")
        return expand(load_procedure("trial", tmp_path), kind, options)

    return spell_out

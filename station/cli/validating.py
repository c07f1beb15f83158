"""Validates the installed copy, for QA."""

import sys
from pathlib import Path
from typing import Any

import click

from station.cli.console import FILE, complain, json_option, language_option, print_json, tell, write_file
from station.errors import BadInput
from station.language import Language, Text, listed, say
from station.validation import validate as validating
from station.validation.checks import Check
from station.validation.statement import PROCEDURES

MOST_LISTED = 20


@click.command()
@click.option("--out", type=FILE, help="The report to write, as .xlsx.")
@click.option("--quick", is_flag=True, help="Boundary cases only, without the virtual units.")
@language_option
@json_option
def validate(out: Path | None, quick: bool, language: Language, as_json: bool) -> None:
    """Check this copy against the standards' limits and the virtual defects. Uses no data folder."""
    if out and out.suffix.lower() != ".xlsx":
        raise BadInput(say("{file}: the name must end in .xlsx", file=out))
    if out and not out.parent.is_dir():
        raise BadInput(say("{file}: there is no such folder to write it in", file=out))
    done = validating.validate(quick, PROCEDURES, lambda check: complain(listed([check.case, check.found], "：", ": ")))
    if as_json:
        print_json(_document(done))
    else:
        for check in done.failures[:MOST_LISTED]:
            tell(_failure(check))
        tell(done.conclusion)
    if out:
        from station.validation.report import report_workbook

        write_file(out, report_workbook(done, language))
    sys.exit(1 if done.failures else 0)


def _failure(check: Check) -> Text:
    where = " ".join(filter(None, (check.procedure, check.item, check.point, check.result)))
    words = {"where": where, "case": check.case, "expected": check.expected, "found": check.found}
    return say("{where} ({case}): expected “{expected}”, found “{found}”", **words)


def _document(done: validating.Validation) -> dict[str, Any]:
    return {
        "verdict": "fail" if done.failures else "pass",
        "version": done.version,
        "time": done.time.isoformat(timespec="seconds"),
        "quick": done.quick,
        "digests": done.digests,
        "failed": len(done.failures),
        "checks": [
            {name: value.en if isinstance(value, Text) else value for name, value in vars(check).items()}
            | {"passed": check.passed}
            for check in done.checks
        ],
    }

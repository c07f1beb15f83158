"""Commands that look after a data folder."""

import logging
import re
import sys
from importlib.metadata import version
from pathlib import Path
from urllib.parse import unquote

import click

from station.cli.console import FILE, data_option, json_option, language, out_option, print_json, tell
from station.clock import Clock
from station.errors import BadInput
from station.language import say
from station.line.folder import Folder
from station.upkeep import locks
from station.upkeep.logs import logging_to
from station.upkeep.restore import examine, put_back

log = logging.getLogger(__name__)


def move_in(folder: Folder) -> None:
    """Until this command ends, the folder counts as in use, and the log goes into it."""
    folder.must_be_set_up()
    command = click.get_current_context()
    seat = command.with_resource(locks.seat(folder.path))
    address = folder.address_file.read_text(encoding="utf-8") if folder.address_file.exists() else ""
    passwords = re.findall(r"://[^:/]*:(.+)@", address)
    command.with_resource(logging_to(folder.logs, seat, [*passwords, *map(unquote, passwords)]))
    log.info("Starting `station %s`, version %s", command.info_name, version("ecg-station"))


@click.command()
@data_option
@out_option
def backup(data: Path, out: Path) -> None:
    """Copy the record and the plant's own files into one file. The station may be running."""
    folder = Folder(data)
    folder.must_be_set_up()
    if out.exists() and not out.is_file():
        raise BadInput(say("{file} is no ordinary file. Choose another --out.", file=out))
    own = [*folder.own_files().values(), folder.ready_file, folder.address_file, *data.glob("station.db*")]
    if any(out.resolve().is_relative_to(file.resolve()) for file in own):
        raise BadInput(say("{file} is part of what is backed up. Choose another --out.", file=out))
    with locks.seat(data):
        folder.back_up(out)
    tell(say("Backed up to {file}, and read back. It holds the password hashes: keep it safe.", file=out))


@click.command()
@click.argument("file", type=FILE)
@data_option
def restore(file: Path, data: Path) -> None:
    """Put a backup in place of what the folder holds, which is set aside. Stop the station first."""
    manifest, folder = examine(file), Folder(data)
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    with locks.alone_in(data), folder.bench_lock():
        parts = [name for name in folder.own_files() if "/" not in name]
        aside = put_back(file, manifest, data, parts, Clock().now())
    tell(say("{folder} is restored to {time} UTC", folder=data, time=f"{manifest.made_at:%Y-%m-%d %H:%M}"))
    if aside:
        tell(say("What it held is now in {folder}", folder=aside))
    if manifest.from_postgres:
        tell(say("It is on SQLite now. To return to PostgreSQL, give `station hub --database` an empty database."))


@click.command()
@data_option
@json_option
def doctor(data: Path, as_json: bool) -> None:
    """Check the settings, instruments, printer, disk, backups, clock and hub, and say how to mend each."""
    from station.doctor import Level, examination

    findings = []
    for check, finding in examination(Folder(data)):
        findings.append({"check": check} | finding.document(language()))
        if not as_json:
            tell(finding.line)
    sound = all(finding["level"] != Level.FAULT for finding in findings)
    if as_json:
        print_json({"ok": sound, "findings": findings})
    sys.exit(0 if sound else 1)

"""Pins what programs may depend on. Run this file to add new names to the list; it never removes one."""

import csv
import dataclasses
import inspect
import json
import tempfile
from pathlib import Path

import typer

import ccscurate
from ccscurate.cli import build_app
from ccscurate.curation.findings import codes

PINNED = Path(__file__).with_name("public_interface.json")


def arguments(function):
    """Each argument, with its place if it may be given by position, and its default if that is a plain value."""
    parameters = [one for one in inspect.signature(function).parameters.values() if one.name != "self"]
    return [
        one.name
        + f"@{place}" * (one.kind is not one.KEYWORD_ONLY)
        + (f"={one.default!r}" if isinstance(one.default, str | int | float | tuple | None) else "")
        for place, one in enumerate(parameters)
    ]


def python_names():
    yield "python", ccscurate.__all__
    for name in ccscurate.__all__[1:]:
        item = getattr(ccscurate, name)
        if inspect.isfunction(item) or item in (ccscurate.Library, ccscurate.ReadOptions):
            yield f"python {name}", arguments(item)
    for name, method in inspect.getmembers(ccscurate.Library, inspect.isfunction):
        if not name.startswith("_"):
            yield f"python Library.{name}", arguments(method)
    for result in (ccscurate.Result, *ccscurate.Result.__subclasses__()):
        names = [field.name for field in dataclasses.fields(result) if not field.name.startswith("_")]
        yield f"result {result.__name__}", names


def flags(command, path):
    yield path, [name for one in command.params for name in one.opts if name.startswith("-")]
    for name, below in getattr(command, "commands", {}).items():
        yield from flags(below, f"{path} {name}")


def outputs(demo):
    for summary in sorted(demo.glob("results/**/summary.json")):
        content, folder = json.loads(summary.read_bytes()), summary.parent
        place = f"demo {folder.relative_to(demo / 'results').as_posix()}"
        yield place, sorted(path.name for path in folder.iterdir() if not path.name.startswith("."))
        yield f"{place}/summary.json", list(content)
        for key, value in content.items():
            if isinstance(value, list) and value and isinstance(value[0], dict):
                yield f"{place}/summary.json {key}", list(value[0])
        for table in sorted(folder.glob("*.csv")):
            if not table.stem.endswith("_sample"):
                yield f"{place}/{table.name}", next(csv.reader(table.read_text("utf-8-sig").splitlines()))


def interface(demo):
    commands = flags(typer.main.get_command(build_app()), "ccscurate")
    return dict([*python_names(), *commands, *outputs(demo), ("finding codes", sorted(codes()))])


def lacking(these, there):
    return [(key, name) for key, names in these.items() for name in names if name not in there.get(key, ())]


def test_nothing_public_is_removed_or_added_by_accident(demo):
    pinned, found = json.loads(PINNED.read_bytes()), interface(demo)
    assert not lacking(pinned, found), "released programs depend on these"
    assert not lacking(found, pinned), "if these are to be public for good, run this file"


if __name__ == "__main__":
    known = json.loads(PINNED.read_bytes())
    with tempfile.TemporaryDirectory() as scratch:
        ccscurate.demo(scratch)
        for key, name in lacking(interface(Path(scratch)), known):
            known.setdefault(key, []).append(name)
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(names)}" for key, names in sorted(known.items()))
    PINNED.write_text(f"{{\n{lines}\n}}\n", newline="\n")

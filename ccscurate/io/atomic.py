"""Files appear whole or not at all, and never in place of an input."""

from __future__ import annotations

import errno
import os
import re
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ccscurate.errors import OutputError
from ccscurate.io.source import Origin

_RESERVED_ON_WINDOWS = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


@contextmanager
def atomic_file(target: str | os.PathLike[str], inputs: Iterable[Origin] = ()) -> Iterator[Path]:
    """Yield a scratch path beside ``target``, which takes its place if the block ends without an error."""
    target = Path(target)
    with explained(target):
        scratch = scratch_for(target, inputs)
        try:
            yield scratch
            scratch.replace(target)
        finally:
            with suppress(OSError):
                scratch.unlink()


def scratch_for(target: Path, inputs: Iterable[Origin]) -> Path:
    """Check that ``target`` may be replaced, make its folder, and name a scratch file in it."""
    if target.exists():
        if any(origin.path and origin.path.exists() and target.samefile(origin.path) for origin in inputs):
            raise OutputError("this is an input and would be overwritten", "choose another place with -o", str(target))
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, "is a folder")
        # Fails while Excel holds the file, so that the user hears of it before anything is replaced.
        target.open("r+b").close()
    target.parent.mkdir(parents=True, exist_ok=True)
    return target.with_name(f".{secrets.token_hex(4)}.partial{target.suffix}")


@contextmanager
def explained(target: Path) -> Iterator[None]:
    """Turn the system's errors about writing ``target`` into advice."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            cause, remedy = "the disk is full", "free some space or choose another place with -o"
        elif isinstance(error, IsADirectoryError):
            cause, remedy = "this is a folder, and a file is to be written", "give a file name"
        elif isinstance(error, FileExistsError | NotADirectoryError):
            cause, remedy = "a file stands where a folder is needed", "choose another place with -o"
        elif isinstance(error, PermissionError):
            cause, remedy = "cannot be written", "close it if it is open in Excel, or choose another place with -o"
        else:
            cause, remedy = f"cannot be written ({error.strerror or error})", "choose another place with -o"
        raise OutputError(cause, remedy, str(target)) from error


def safe_names(wanted: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """File names made from users' text: legal on Windows, and distinct from each other and ``taken`` in any case."""
    used = {name.casefold() for name in taken}
    names = []
    for text in wanted:
        base = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", text)[:150].strip(" .") or "unnamed"
        name = base = f"_{base}" if _RESERVED_ON_WINDOWS.fullmatch(base) else base
        number = 1
        while name.casefold() in used:
            number += 1
            name = f"{base}_{number}"
        used.add(name.casefold())
        names.append(name)
    return names

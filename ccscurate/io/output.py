"""The folder behind ``-o``: its files are staged, and put in place together once all are written."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import pandas as pd

from ccscurate.io.atomic import explained, scratch_for
from ccscurate.io.csv_out import write_csv
from ccscurate.io.source import Origin
from ccscurate.io.summary import to_json


class OutputFolder:
    """Use as a context manager. After an error or an interrupt, the folder's earlier files are as they were."""

    def __init__(self, folder: str | os.PathLike[str], inputs: Iterable[Origin] = ()) -> None:
        self.folder = Path(folder)
        self._inputs = tuple(inputs)
        self._staged: dict[Path, Path] = {}
        self._outdated: list[Path] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        try:
            if error_type is None:
                for target, scratch in self._staged.items():
                    with explained(target):
                        scratch.replace(target)
                for target in self._outdated:
                    with explained(target):
                        target.unlink(missing_ok=True)
        finally:
            for scratch in self._staged.values():
                with suppress(OSError):
                    scratch.unlink()

    @contextmanager
    def file(self, name: str) -> Iterator[Path]:
        """Yield the scratch path to write in place of ``name``."""
        target = self.folder / name
        with explained(target):
            self._staged[target] = scratch_for(target, self._inputs)
            yield self._staged[target]

    def csv(self, name: str, frame: pd.DataFrame) -> None:
        with self.file(name) as path:
            write_csv(frame, path)

    def text(self, name: str, text: str) -> None:
        with self.file(name) as path:
            path.write_bytes(text.encode("utf-8", "replace"))

    def json(self, name: str, content: Any) -> None:
        self.text(name, to_json(content) + "\n")

    def discard(self, name: str) -> None:
        """Remove what an earlier run left under ``name``, so that it is not taken for this run's."""
        target = self.folder / name
        with explained(target):
            scratch_for(target, self._inputs)
        self._outdated.append(target)

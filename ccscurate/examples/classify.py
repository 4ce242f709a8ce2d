"""The features of the filter's example, without their candidates."""

from __future__ import annotations

from pathlib import Path

from ccscurate.examples import Example
from ccscurate.examples.filter import FEATURES
from ccscurate.workflows.classify import classify

ORDER = 90


def build(folder: Path) -> list[Example]:
    out = "results/classify"
    classify(folder / FEATURES, out=folder / out)
    text = "The chemical classes that fit features which have no candidates."
    return [Example("Classify features", text, f"ccscurate classify {FEATURES} -o {out}", f"{out}/report.html")]

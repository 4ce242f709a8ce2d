"""The explorer: a library's consensus values as one interactive HTML file that needs no network."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd
from jinja2.utils import htmlsafe_json_dumps

from ccscurate.library.consensus import CONFLICT_PCT
from ccscurate.report import plots
from ccscurate.report.page import templates

_SCRIPTS = ("data", "plot", "table", "fit", "main")
# Okabe and Ito's colours, with black for the yellow that fades on white. The last is for all other groups.
_COLOURS = (plots.BLUE, plots.ORANGE, plots.GREEN, plots.RED, plots.PURPLE, plots.SKY, "#000000", "#9AA3AF")
_TEXTS = """name synonyms formula adduct charge gas basis platform method source doi superclass class subclass cas
    inchikey warning"""
_DECIMALS = {
    **dict.fromkeys(("peak", "n", "n_replicates", "structure"), 0),
    **dict.fromkeys(("ccs", "sd", "ccs_u95", "ccs_dt", "ccs_calibrated", "temperature_k"), 3),
    **dict.fromkeys(("mz", "k0"), 5),
}
_DOWNLOAD = """name formula adduct charge peak mz ccs sd ccs_u95 n gas basis platform method source doi superclass class
    subclass cas inchikey k0 temperature_k warning"""
_LOGARITHMIC_RANGE = 8


def explorer_html(
    ions: pd.DataFrame,
    structures: Mapping[str, Any],
    trends: Mapping[str, Any],
    *,
    title: str,
    trends_note: str,
    citations: Sequence[str],
    summary: Mapping[str, Any],
) -> str:
    """``ions`` are consensus values, with their ``synonyms`` and the number of their ``structure``."""
    ions = ions.sort_values(["mz", "ccs"], kind="stable")
    ions = ions.assign(charge=ions["charge"].map("{:+.0f}".format, na_action="ignore"), warning=_warnings(ions))
    data = {
        "columns": {name: _coded(ions[name]) for name in _TEXTS.split()}
        | {name: _numbers(ions[name], decimals) for name, decimals in _DECIMALS.items()},
        "download": _DOWNLOAD.split(),
        "colours": _COLOURS,
        "gas": summary["gas"],
        "logarithmic": bool(ions["ccs"].max() > _LOGARITHMIC_RANGE * ions["ccs"].min()),
        "trends": trends,
        "structures": structures,
    }
    folder = files("ccscurate.report") / "templates"
    script = "\n".join((folder / f"explorer_{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)
    page = templates().get_template("explorer.html")
    return page.render(
        title=title,
        overview=f"Collision cross sections of {len(ions):,} ions, each the consensus of its measurements.",
        data=htmlsafe_json_dumps(data, separators=(",", ":"), allow_nan=False),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        level=trends["level"],
        trends_note=trends_note,
        citations=citations,
        summary=summary,
    )


def _warnings(ions: pd.DataFrame) -> np.ndarray:
    texts = ["A measurement behind this value has an error.", f"Its measurements are over {CONFLICT_PCT:g} % apart."]
    return np.select([ions["flagged"], ions["conflict"]], texts, "")


def _coded(texts: pd.Series) -> dict[str, list[Any]]:
    codes, values = pd.factorize(texts.astype("str").fillna(""))
    return {"values": values.tolist(), "codes": codes.tolist()}


def _numbers(values: pd.Series, decimals: int) -> list[Any]:
    rounded = values.astype(float).round(decimals)
    return rounded.astype("float64" if decimals else "Int64").to_numpy(object, na_value=None).tolist()

"""Lays stepped-field results out as a submission: tune-mix ions as its standards, and the other ions as its data."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ccscurate.curation.qa_list import tune_mix

_SAME_ION_PPM = 50


def submission_tables(
    ions: pd.DataFrame, lines: pd.DataFrame, species: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The data and the standards, from the ions that are not doubtful. Other adducts of the tune mix are in neither."""
    used = lines[lines["used"]].sort_values("run", kind="stable")
    wide = used.assign(replicate=used.groupby("ion").cumcount() + 1).pivot(
        index="ion", columns="replicate", values=["mz", "ccs"]
    )
    wide.columns = [f"{quantity}_{number}" for quantity, number in wide.columns]
    sound = ions[ions["status"] == "ok"].join(wide.astype(float).round(4), on="ion")

    mix = tune_mix()
    mix_row = pd.Series([_row_of(mix, mz, z) for mz, z in zip(species["mz"], species["charge"], strict=True)])
    mix_row = mix_row.set_axis(species.index).dropna().astype(int)
    reference = mix.iloc[mix_row].set_axis(mix_row.index)
    standards = sound.join(reference[["mz", "ccs"]].add_prefix("reference_"), on="species", how="inner")
    standards = standards.assign(gap=(standards["ccs"] - standards["reference_ccs"]).abs())
    standards = standards.sort_values(["reference_mz", "gap"]).drop_duplicates("reference_mz")
    standards = standards.sort_values("charge", ascending=False, kind="stable")
    standards = standards.assign(polarity=np.where(standards["charge"] > 0, "+", "-"))
    mix_names = set(species["name"][mix_row.index]) - {""}
    data = sound[~sound["name"].isin(mix_names) & ~sound["species"].isin(mix_row.index)]
    kept = [*wide.columns, "reference_mz", "reference_ccs", "polarity"]
    return data.reset_index(drop=True), standards[kept].reset_index(drop=True)


def _row_of(mix: pd.DataFrame, mz: float, charge: int) -> float:
    same = (np.abs(mix["mz"].to_numpy() - mz) <= mz * _SAME_ION_PPM * 1e-6) & (mix["charge"].to_numpy() == charge)
    return int(same.argmax()) if same.any() else np.nan

"""Files that released versions saved, from simulated data. Each must open, and mean the same, in every later one."""

from pathlib import Path

import pandas as pd
import pytest

from ccscurate import Library, apply_calibration, filter_candidates

SAMPLES = Path(__file__).with_name("samples")
# CCS·√μ of an ion of 205 Å² at m/z 500, and how each simulated instrument responds to it.
REDUCED = 205 * (500 * 28.0134 / 528.0134) ** 0.5
MEASURED = {
    "dt": {"arrival_time_ms": 1.02 * 0.0245 * REDUCED - 0.05, "pressure_torr": 1.02 * 4, "temperature_k": 300},
    "tw": {"arrival_time_ms": (REDUCED / 480) ** 1.9 - 0.4 + 1.5 * 500**0.5 / 1000},
    "tims": {"elution_voltage": 133 / (800 / REDUCED - 0.05)},
}


@pytest.mark.parametrize("platform", MEASURED)
def test_a_calibration_of_version_1(platform):
    ion = pd.DataFrame([{"mz": 500, "charge": 1} | MEASURED[platform]])
    (table,) = apply_calibration(SAMPLES / f"calibration_{platform}_v1.json", ion).tables.values()
    assert table["ccs"][0] == pytest.approx(205, abs=0.02) and 0 < table["ccs_u"][0] < 0.1


@pytest.mark.parametrize(
    ("method", "as_released"), [("calibrated", [171.625, 162.74, 180.995]), ("published", [170.949, 165.546, 176.352])]
)
def test_models_of_version_1(method, as_released):
    ion = {"mz": 257.2475, "ccs": 170, "adduct": "[M+H]+", "formula": "C16H32O2", "class": "Fatty Acyls"}
    found = filter_candidates(pd.DataFrame([ion]), models=SAMPLES / f"models_{method}_v1.json").candidates
    assert found.loc[0, ["ccs_expected", "ccs_low", "ccs_high"]].tolist() == pytest.approx(as_released, abs=2e-3)


def test_a_library_export_of_version_1(tmp_path):
    library = Library(tmp_path / "lab.db")
    library.import_table(SAMPLES / "library_export_v1.csv")
    found = library.search(include_flagged=True).measurements
    assert found[["name", "ccs", "platform", "status"]].to_numpy().tolist() == [
        ["Caffeine", 141, "DT", "accepted"],
        ["Glucose", 147, "DT", "flagged"],
        ["Caffeine", 137, "TW", "accepted"],
    ]

import pandas as pd
import pytest

from ccscurate import audit

# PC 34:1 [M+H]+ has about 284 Å², and Angiotensin II [M+2H]2+ about 354 Å².
LIPID = {"name": "PC 34:1", "formula": "C42H82NO8P", "adduct": "[M+H]+", "class": "Glycerophospholipids"}
PEPTIDE = {"name": "Angiotensin II", "formula": "C50H71N13O12", "adduct": "[M+2H]2+"}


def warnings(*rows):
    findings = audit(pd.DataFrame(rows)).findings
    return findings[findings["code"].str.contains("off_trend")]


@pytest.mark.parametrize(
    ("ion", "ccs", "explanation"),
    [(LIPID, 284 * 1.5, "dimer that broke up"), (PEPTIDE, 177, "CCS per charge"), (LIPID, 380, "charge of 2")],
)
def test_an_ion_far_from_its_trend_is_explained(ion, ccs, explanation):
    (message,) = warnings(ion | {"ccs": ccs})["message"]
    assert explanation in message


def test_true_values_and_other_gases_pass():
    assert warnings(LIPID | {"ccs": 284}, PEPTIDE | {"ccs": 354}, LIPID | {"ccs": 200, "gas": "He"}).empty


def test_a_whole_table_in_an_unnamed_gas_gets_one_warning():
    rows = [LIPID | {"name": f"Lipid {number}", "ccs": 200 + number} for number in range(12)]
    assert warnings(*rows)["code"].tolist() == ["table_off_trend"]

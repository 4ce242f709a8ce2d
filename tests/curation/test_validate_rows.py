"""Each row check, on a sound submission with one thing spoilt."""

import datetime

import pytest
from openpyxl import load_workbook

import ccscurate

CCS, MZ = ["ccs_1", "ccs_2", "ccs_3"], ["mz_1", "mz_2", "mz_3"]


def found(result, severity="error"):
    return [tuple(row) for row in result.findings.query("severity == @severity")[["code", "cell"]].to_numpy()]


def test_a_sound_submission_has_no_findings(single, workbook):
    result = ccscurate.validate(workbook(*single))
    assert (result.verdict, result.ok, len(result.findings)) == ("accepted", True, 0)
    assert list(result.ions["ccs"]) == pytest.approx([sum(row) / 3 for row in single[0][CCS].to_numpy()])


@pytest.mark.parametrize(
    ("change", "code", "cell", "words"),
    [
        ({"name": ""}, "value_missing", "A2", "blank"),
        ({"formula": "C21H30Xx"}, "formula_invalid", "B2", "Xx"),
        ({"cas": "50-23-8"}, "cas_invalid", "C2", "check digit"),
        ({"cas": datetime.date(1954, 12, 6)}, "cas_is_date", "C2", "54-12-6"),
        ({"cas": "", "inchikey": ""}, "identifier_missing", "C2", "neither"),
        ({"cas": "60-27-5"}, "identifier_conflict", "D2", "Creatinine"),
        ({"inchikey": "JYGXADMDTFJGBT"}, "inchikey_invalid", "D2", "14 letters"),
        ({"adduct": "[M+H20-H]-"}, "adduct_invalid", "F2", "H2O"),
        ({"adduct": "[M+K]+"}, "mz_mismatch", None, "it fits [M+H]+"),
        ({"charge": -1}, "charge_mismatch", "G2", "+1"),
        ({"charge": 0}, "value_impossible", "G2", "other than 0"),
        ({"ccs_2": None}, "too_few_replicates", "L2", "Only 2"),
        ({"ccs_2": "188 or so"}, "not_a_number", "L2", "188 or so"),
        ({"ccs_1": 187.0, "ccs_2": 187.2, "ccs_3": 190.8}, "rsd_too_high", "M2", "1.14"),
    ],
)
def test_a_faulty_row_is_excluded_with_its_cell(single, workbook, change, code, cell, words):
    ions, standards = single
    ions.loc[0, list(change)] = list(change.values())
    result = ccscurate.validate(workbook(ions, standards))
    (error,) = result.findings.query("severity == 'error'").itertuples()
    assert (error.code, error.row, error.cell) == (code, 2, cell or error.cell)
    assert words in error.message
    assert result.verdict == "partial"
    assert list(result.ions["status"]) == ["excluded"] + ["accepted"] * 23


def test_text_in_one_cell_does_not_hide_a_range_error_in_the_next(single, workbook):
    ions, standards = single
    ions.loc[[0, 1], "mz_1"] = ["oops", -5]
    assert found(ccscurate.validate(workbook(ions, standards))) == [("not_a_number", "H2"), ("value_impossible", "H3")]


@pytest.mark.parametrize(("ppm", "severities"), [(8, []), (12, ["warning"]), (48, ["warning"]), (52, ["error"])])
def test_mass_error_limits(single, workbook, ppm, severities):
    ions, standards = single
    ions.loc[0, MZ] = 363.216601 * (1 + ppm * 1e-6)  # C21H31O5+
    assert list(ccscurate.validate(workbook(ions, standards)).findings["severity"]) == severities


def test_a_protein_may_have_its_average_mass(single, workbook):
    ions, standards = single
    ubiquitin = {"name": "Ubiquitin", "formula": "C378H629N105O118S", "cas": "79586-22-4", "inchikey": ""}
    ions.loc[0, [*ubiquitin, "adduct", "charge"]] = [*ubiquitin.values(), "[M+4H]", 4]
    ions.loc[0, MZ], ions.loc[0, CCS] = (8564.76 + 4 * 1.0073) / 4, 1116.0
    assert "mz_mismatch" not in set(ccscurate.validate(workbook(ions, standards)).findings["code"])


def test_a_repeat_is_an_error_but_a_stereoisomer_is_none(single, workbook):
    ions, standards = single
    for row, (name, key) in enumerate([("L-Ala", "REOHCLBH"), ("D-Ala", "UWTATZPH"), ("Alanine", "REOHCLBH")]):
        identity = [name, "C3H7NO2", "", f"QNAYBMKLOCPYGJ-{key}SA-N", "[M+H]", 1]
        ions.loc[row, ["name", "formula", "cas", "inchikey", "adduct", "charge"]] = identity
        ions.loc[row, MZ], ions.loc[row, CCS] = 90.05496, 121.0
    assert found(ccscurate.validate(workbook(ions, standards))) == [("ion_repeated", "A4")]


def test_peak_numbers_must_ascend_with_ccs(single, workbook):
    ions, standards = single
    ions.loc[1] = ions.loc[0]
    ions.loc[1, "peak"], ions.loc[1, CCS] = 2, 180.0
    assert found(ccscurate.validate(workbook(ions, standards))) == [("peak_order", "S2"), ("peak_order", "S3")]


def test_missing_provenance_and_a_typed_over_mean_are_warnings(single, workbook):
    ions, standards = single
    ions.loc[0, "source"] = ions.loc[1, "doi"] = ""
    path = workbook(ions, standards)
    book = load_workbook(path)
    book["Single Field Data Format"]["O4"] = 150.0
    book.save(path)
    result = ccscurate.validate(path)
    assert found(result, "warning") == [("source_missing", "T2"), ("doi_missing", "U3"), ("derived_mismatch", "O4")]
    assert result.verdict == "accepted"
    assert result.ions["ccs"][2] == pytest.approx(ions.loc[2, CCS].mean())


def test_every_missing_column_is_named_at_once(single):
    ions, standards = single
    with pytest.raises(ccscurate.InputError, match=r"'Formula', 'Charge', 'Experimental Replicate 3 CCS'"):
        ccscurate.validate(ions.drop(columns=["formula", "charge", "ccs_3"]), standards=standards)


@pytest.mark.parametrize(("mz", "severity"), [(773.50, None), (773.39, "warning"), (774.0, "error")])
def test_a_protein_may_be_two_hydrogens_off(single, workbook, mz, severity):
    ions, standards = single
    protein = {"name": "Cytochrome c", "formula": "C560H874FeN148O156S4", "cas": "9007-43-6", "inchikey": ""}
    protein |= {"adduct": "[M+16H]", "charge": 16, **dict.fromkeys(("mz_1", "mz_2", "mz_3"), mz)}
    ions.loc[0, list(protein)] = list(protein.values())
    findings = ccscurate.validate(workbook(ions, standards)).findings
    assert findings[findings["code"].str.startswith("mz_")]["severity"].tolist() == [severity] * bool(severity)

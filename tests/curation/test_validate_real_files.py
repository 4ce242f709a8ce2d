import json

import pytest

import ccscurate

FILES = [
    "single_defects.xlsx",
    "single_four_qa_compounds.xlsx",
    "single_good.xlsx",
    "single_no_cached_formulas.xlsx",
    "stepped_needs_scaling.xlsx",
    "stepped_paper_example.xlsx",
    "stepped_qa_outlier.xlsx",
]


@pytest.mark.parametrize("name", FILES)
def test_gives_the_independently_computed_values(shared, name):
    expected = json.loads((shared / "submissions/expected.json").read_text(encoding="utf-8"))[name]
    result = ccscurate.validate(shared / "submissions" / name)
    assert result.verdict == expected.pop("verdict")
    errors = result.findings.query("severity == 'error'")["row"].dropna()
    if "rows_with_errors" in expected:
        assert sorted(set(errors)) == list(map(int, expected["rows_with_errors"]))
        assert list(result.summary["rows_with_errors"]) == list(expected["rows_with_errors"])
        return
    assert list(result.ions["ccs"]) == pytest.approx(expected.pop("ccs"), abs=5.1e-4)
    assert {key: result.summary[key] for key in expected} == pytest.approx(expected, abs=5.1e-5)


def test_blank_official_templates_are_refused_as_empty(shared):
    templates = sorted((shared / "compendium").glob("SI_*.xlsx"))
    assert len(templates) == 2
    for path in templates:
        with pytest.raises(ccscurate.InputError, match="empty"):
            ccscurate.validate(path)

import json

import pandas as pd
import pytest

from ccscurate import InputError, Library, compare

FIGURES = ["n", "mean_bias_pct", "sd_bias_pct", "mean_abs_bias_pct", "p95_abs_bias_pct", "pearson_r"]


@pytest.fixture
def files(simulate, tmp_path):
    table, reference = simulate(30, lambda size: 1, sd=0.2)
    table.loc[3, "ccs"] *= 1.06
    for frame, name, platform in ((table, "lab.csv", "TWIMS"), (reference, "ref.csv", "drift tube")):
        frame.loc[3, "name"] = "<script>alert(1)</script>"
        frame.assign(platform=platform).to_csv(tmp_path / name, index=False)
    return tmp_path / "lab.csv", tmp_path / "ref.csv"


def test_published_data_sets(shared):
    tables = [shared / "crossplatform" / f"{name}.json" for name in ("hine0217", "tsug0220", "zhou0817")]
    by_name, auto = (compare(tables[:2], tables[2], match=match) for match in ("name", "auto"))
    assert [[round(entry[key], 2) for key in FIGURES] for entry in by_name.summary["datasets"]] == [
        [100, -0.56, 0.51, 0.63, 1.41, -0.31],
        [51, -0.52, 1.00, 0.88, 1.91, 0.16],
    ]
    assert [entry["notation"] for entry in auto.summary["datasets"]] == ["ᵀᵂCCS(N2)", "ᵀᴵᴹˢCCS(N2)"]
    assert len(by_name.pairs.merge(auto.pairs, on=["dataset", "row", "reference_row"])) == 151
    assert auto.summary["datasets"][0]["n"] > 100
    assert auto.summary["datasets"][1]["n"] > 51
    assert not auto.pairs.query("matched_by != 'name'")["mz_mismatch"].any()


def test_the_command_writes_tables_report_and_figures(run, files, tmp_path):
    out = tmp_path / "out"
    outcome = run("compare", files[0], "--reference", files[1], "-o", out, "--figures", "SVG,.pdf", "--json")
    assert outcome.status == 0
    assert json.loads(outcome.out) == json.loads((out / "summary.json").read_text(encoding="utf-8"))
    assert len(pd.read_csv(out / "pairs.csv")) == 30
    assert pd.read_csv(out / "unmatched.csv").empty
    assert {path.name for path in (out / "figures").iterdir()} == {
        f"{name}.{kind}" for name in ("bland_altman_lab", "distributions", "matrix") for kind in ("svg", "pdf")
    }
    assert "ᵀᵂCCS(N2)" in (out / "figures" / "bland_altman_lab.svg").read_text(encoding="utf-8")
    page = (out / "report.html").read_text(encoding="utf-8")
    assert page.index("a constant offset") < page.index("<img") < page.index("&lt;script&gt;")
    assert "<script>" not in page


def test_the_matrix_holds_every_pair_of_data_sets(simulate):
    table, reference = simulate(10, lambda size: 2)
    other = reference.head(6).assign(ccs=reference["ccs"] * 0.96)
    matrix = compare({"A": table, "B": other}, reference).summary["matrix"]
    found = {(entry["name"], entry["reference"]): (entry["n"], entry["mean_bias_pct"]) for entry in matrix}
    assert len(found) == 6
    assert found["A", "B"] == pytest.approx((6, 6.25))
    assert found["reference", "A"] == pytest.approx((10, -100 * 2 / 102))


def test_a_table_with_too_few_ions_does_not_stop_the_others(run, files, tmp_path):
    table = pd.read_csv(files[0])
    table.head(5).assign(adduct=["[M+H]+", *["[M+K]+"] * 4]).to_csv(tmp_path / "few.csv", index=False)
    table.assign(gas="He").to_csv(tmp_path / "helium.csv", index=False)
    tables = (files[0], tmp_path / "few.csv", tmp_path / "helium.csv")
    outcome = run("compare", *tables, "--reference", files[1], "-o", tmp_path / "out")
    assert outcome.status == 1
    assert "few shares too few ions" in outcome.out
    assert "different gases" in outcome.out
    assert "Nearest misses: 'ion 1' [M+K]+" in outcome.err
    reasons = pd.read_csv(tmp_path / "out" / "unmatched.csv").groupby(["dataset", "reason"]).size()
    assert reasons.to_dict() == {("few", "no_match"): 4, ("helium", "different_gas"): 30}


def test_gases_are_never_pooled(simulate):
    table, reference = simulate(10, lambda size: 1)
    helium = reference.assign(gas="He", ccs=reference["ccs"] / 2)
    both = pd.concat([reference.assign(gas="N2"), helium])
    entries = compare(pd.concat([table.assign(gas="nitrogen"), helium]), both).summary["datasets"]
    assert {entry["name"]: round(entry["mean_bias_pct"], 6) for entry in entries} == {
        "table 1 (N2)": 1,
        "table 1 (He)": 0,
    }
    assert compare(helium.drop(columns="gas"), both, gas="He").summary["datasets"][0]["mean_bias_pct"] == 0
    assert "check the gas" in " ".join(compare(helium.drop(columns="gas"), both).summary["notes"])


def test_a_library_is_a_reference(files, tmp_path):
    library = Library(tmp_path / "library.db")
    library.import_table(files[1])
    assert compare(files[0], library).pairs["bias_pct"].median() == pytest.approx(1, abs=0.1)


def test_files_of_one_name_are_told_apart(files, tmp_path):
    (tmp_path / "later").mkdir()
    copy = tmp_path / "later" / "lab.csv"
    copy.write_bytes(files[0].read_bytes())
    names = [entry["name"] for entry in compare([files[0], copy, copy], files[1]).summary["datasets"]]
    assert names == [f"{tmp_path.name}/lab", "later/lab", "later/lab (2)"]


def test_a_named_column_may_be_in_the_reference_alone(run, files, tmp_path):
    pd.read_csv(files[1]).rename(columns={"ccs": "Value"}).to_csv(files[1], index=False)
    outcome = run("compare", files[0], "--reference", files[1], "-o", tmp_path, "--no-report", "--column", "ccs=Value")
    assert (outcome.status, len(pd.read_csv(tmp_path / "pairs.csv"))) == (0, 30)


@pytest.mark.parametrize(
    ("option", "words"),
    [
        (("--match", "cas"), "use one of auto, name, inchikey, mz"),
        (("--conformers", "all"), "use one of peak, nearest"),
        (("--figures", "tiff"), "svg, pdf, png"),
        (("--ppm", "nan"), "--ppm"),
        (("--ppm", "-1"), "--ppm"),
        (("--ppm", "1e6"), "at most"),
        (("--gas", "steam"), "not a known drift gas"),
        (("--column", "ccs=Typo"), "there is no column 'Typo'"),
        (("--sheet", "Typo"), "there is no sheet"),
        (("--match", "inchikey"), "try --match auto"),
    ],
)
def test_an_unusable_call_writes_nothing(run, files, tmp_path, option, words):
    outcome = run("compare", files[0], "--reference", files[1], "-o", tmp_path / "out", *option)
    assert (outcome.status, (tmp_path / "out").exists()) == (2, False)
    assert words in outcome.err


@pytest.mark.parametrize(("change", "words"), [({"ccs": 1.4}, "no row has a CCS"), ({"gas": "steam"}, "cell E2")])
def test_unusable_values_are_placed(simulate, change, words):
    table, reference = simulate(5)
    with pytest.raises(InputError, match=words):
        compare(table.assign(**change), reference)

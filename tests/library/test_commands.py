import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from ccscurate import Library

SAMPLE = Path(__file__).parents[1] / "samples" / "library_v1.db"


def test_every_command_prints_json(db, sheet, workbook, tmp_path, run):
    calls = [["init"], ["list"], ["search"], ["import", sheet], ["submit", workbook()], ["reject", 2]]
    calls += [["accept", 2, "--reason", "x"], ["withdraw", 2], ["list", 2], ["export", "-o", tmp_path / "a.xlsx"]]
    for call in calls:
        outcome = run("library", *call, "--db", db, "--json")
        assert (outcome.status, json.loads(outcome.out)["command"]) == (0, f"library {call[0]}")


def test_the_terminal_shows_what_the_next_command_needs(sheet, workbook, tmp_path, run, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "Created the library library.db" in run("library", "import", sheet).err
    assert "then accept 2 or reject 2" in run("library", "submit", workbook()).out
    assert "2           quarantined  submission  submission.xlsx" in run("library", "list").out
    assert "fails its check digit" in run("library", "list", 1).out
    assert "Citric acid  [M-H]-  1     191.0197  127.00" in run("library", "search", "--cas", "77-92-9").out
    assert "there is no submission 99999999999999999999" in run("library", "list", 10**20 - 1).err


def test_reports(library, db, caffeine, tmp_path):
    library.import_table(caffeine(150.0, source="<script>"), out=tmp_path / "in")
    assert pd.read_csv(tmp_path / "in" / "findings.csv")["code"].tolist() == ["library_conflict"]
    assert "6.38 % above" in (tmp_path / "in" / "report.html").read_text(encoding="utf-8")
    library.search("caffeine", out=tmp_path / "found")
    assert pd.read_csv(tmp_path / "found" / "ions.csv")["ccs"].tolist() == [145.5, 151.0]
    assert pd.read_csv(tmp_path / "found" / "measurements.csv")["ccs"].tolist() == [141.0, 151.0, 150.0]
    assert "&lt;script&gt;" in (tmp_path / "found" / "report.html").read_text(encoding="utf-8")


def test_a_library_of_format_version_1_opens_and_can_grow(db, caffeine):
    library = Library(shutil.copy(SAMPLE, db))
    assert library.list().submissions["status"].tolist() == ["accepted", "accepted", "rejected"]
    assert library.list(2).summary["metadata"]["temperature_k"] == 298.0
    ions = library.search("caffeine").ions
    assert ions[["adduct", "ccs", "n_all"]].to_numpy().tolist() == [["[M+H]+", 141.0, 2]]
    assert ions["ccs_calibrated"][0] == pytest.approx(137.0)
    assert library.search("glucose", include_flagged=True).measurements["replicates"][0] == "[146.7,147.0,147.3]"
    assert library.import_table(caffeine(141.2)).submission == 4

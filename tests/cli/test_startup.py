import os
import subprocess
import sys


def python(code, **environment):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, env=os.environ | environment, check=False)


def test_help_imports_no_scientific_library():
    done = python(
        "import atexit, sys; from ccscurate.cli import main\n"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr)); main(['--help'])"
    )
    heavy = {"numpy", "pandas", "scipy", "rdkit", "matplotlib", "pandera", "pyarrow", "openpyxl", "numba"}
    assert done.returncode == 0
    assert b"validate" in done.stdout
    assert not heavy & set(done.stderr.decode().split())


def test_a_legacy_console_gets_text_that_it_can_show():
    code = "from ccscurate.cli import console; console.tolerate_code_page(); console.say('β-Ala ≤ 120 Å² 漢')"
    assert python(code, PYTHONIOENCODING="cp1252").stdout.decode("cp1252").strip() == "beta-Ala <= 120 Å² ?"


def test_a_crash_is_not_taken_for_a_verdict(run, monkeypatch):
    monkeypatch.delenv("CCSCURATE_DEBUG")
    monkeypatch.setattr("ccscurate.workflows.template.parse_method", lambda text: 1 / 0)
    outcome = run("template", "single-field", "-o", "unused.xlsx")
    assert (outcome.status, "Traceback" in outcome.err) == (2, False)
    assert "ZeroDivisionError" in outcome.err


def test_an_interrupt_is_told_and_leaves_no_file(run, monkeypatch, tmp_path):
    def interrupted(path, method):
        path.write_text("half")
        raise KeyboardInterrupt

    monkeypatch.setattr("ccscurate.workflows.template.write_template", interrupted)
    outcome = run("template", "single-field", "-o", tmp_path / "blank.xlsx")
    assert (outcome.status, "interrupted" in outcome.err, list(tmp_path.iterdir())) == (130, True, [])

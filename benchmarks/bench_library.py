"""A library of 200,000 simulated ions against pandas on the same table, and the explorer at 50,000 in a browser."""

import shutil
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from harness import fresh, seconds, show

from ccscurate import Library
from ccscurate.workflows.sources import read_reference

# Milliseconds from an action in the page to the frame after it.
TIMED = """async ([id, value, type]) => {
    const target = document.querySelector(id), start = performance.now();
    if (value !== null) target[target.options ? "selectedIndex" : "value"] = value;
    target.dispatchEvent(new KeyboardEvent(type, { key: "ArrowRight", bubbles: true }));
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""
ACTIONS = {
    "a filter is set or cleared": [["#adduct", index, "input"] for index in (1, 0)],
    "a search is typed": [["#search", text, "input"] for text in ("s", "simulated 1", "")],
    "the table is sorted": [[f"#ions th:nth-child({n}) button", None, "click"] for n in (1, 7)],
    "an arrow key chooses an ion": [["#plot", None, "keydown"]],
}


def simulate(size: int) -> pd.DataFrame:
    """Made-up compounds in 40 classes, with two adducts each. Every tenth ion is measured twice."""
    random, compound = np.random.default_rng(0), pd.Series(np.arange(size) // 2)
    sodium, group = np.arange(size) % 2, compound % 40
    mz = random.uniform(100, 1500, size)[compound] + 21.9819 * sodium
    ions = pd.DataFrame(
        {
            "name": "Simulated " + compound.astype(str),
            "adduct": np.where(sodium, "[M+Na]+", "[M+H]+"),
            "mz": mz.round(4),
            "ccs": ((9 + group / 16) * mz**0.5 * random.normal(1, 0.02, size)).round(2),
            "superclass": "Superclass " + (group // 5).astype(str),
            "class": "Class " + group.astype(str),
            "platform": "DT",
            "source": "Simulated",
        }
    )
    return pd.concat([ions, ions[::10].assign(ccs=ions["ccs"] + 0.5, source="Simulated again")], ignore_index=True)


def import_time(table: Path, db: Path) -> float:
    return seconds(lambda: Library(db).import_table(table))


def reference_time(db: Path) -> float:
    return seconds(lambda: read_reference(db))


def pandas_time(table: Path) -> float:
    return seconds(lambda: pd.read_csv(table).to_csv(table.with_name("copy.csv")), 2)


def browse(path: Path, browser: str) -> dict[str, float]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=browser).new_page()
        times = {"it opens": 1000 * seconds(lambda: (page.goto(path.as_uri()), page.wait_for_selector("#ions td")))}
        for action, steps in ACTIONS.items():
            times[action] = max(
                median(run) for run in zip(*([page.evaluate(TIMED, s) for s in steps] for _ in range(3)), strict=True)
            )
        return times


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        table, db = Path(folder, "ions.csv"), Path(folder, "large.db")
        simulate(200_000).to_csv(table, index=False)
        baseline = pandas_time(table)
        for what, function, arguments in (
            ("`library import`", import_time, (table, db)),
            ("consensus", reference_time, (db,)),
        ):
            elapsed, peak = fresh(function, *arguments)
            show(f"{what} of 200,000 ions, against a pandas read and write", elapsed / baseline, "×")
            show(f"{what} of 200,000 ions, peak memory", peak, "MB")
        library, page = Library(Path(folder, "explored.db")), Path(folder, "explorer.html")
        library.import_table(simulate(50_000))
        library.explore(page)
        show("explorer of 50,000 ions without structures, size", page.stat().st_size / 1e6, "MB")
        if browser := shutil.which("chromium"):
            for action, elapsed in browse(page, browser).items():
                show(f"explorer of 50,000 ions: {action}", elapsed, "ms", at_most=3000 if action == "it opens" else 300)

"""The library's file format, version 1. Users keep these files, so a change here needs a new version and an upgrade.

Rows are only ever added. A measurement's status follows from the history, and consensus values are worked out on
reading, so the file holds nothing that a better rule could make stale.
"""

from __future__ import annotations

APPLICATION_ID = int.from_bytes(b"CCSL", "big")
FORMAT_VERSION = 1

TEXTS = (
    *("name", "formula", "smiles", "inchi", "inchikey", "cas", "adduct"),
    *("kingdom", "superclass", "class", "subclass", "gas", "platform", "method", "source", "doi"),
)
REALS = ("mz", "mz_theoretical", "ccs", "sd", "ccs_u", "temperature_k", "rt_min")
INTEGERS = ("charge", "peak", "n_replicates")

_TABLES = {
    "submissions": """
        kind TEXT NOT NULL, file TEXT NOT NULL, sha256 TEXT NOT NULL, options TEXT NOT NULL,
        verdict TEXT NOT NULL, summary TEXT NOT NULL, metadata TEXT NOT NULL""",
    "measurements": f"""
        submission INTEGER NOT NULL REFERENCES submissions, sheet TEXT NOT NULL, "row" INTEGER NOT NULL,
        {", ".join(f"{name} TEXT NOT NULL" for name in TEXTS)},
        {", ".join(f"{name} REAL" for name in REALS)},
        {", ".join(f"{name} INTEGER" for name in INTEGERS)},
        replicates TEXT NOT NULL, errors TEXT NOT NULL, extra TEXT NOT NULL""",
    "findings": """
        submission INTEGER NOT NULL REFERENCES submissions, measurement INTEGER REFERENCES measurements,
        severity TEXT NOT NULL, code TEXT NOT NULL, sheet TEXT NOT NULL, "row" INTEGER, cell TEXT NOT NULL,
        message TEXT NOT NULL""",
    "history": """
        time TEXT NOT NULL, who TEXT NOT NULL, action TEXT NOT NULL, submission INTEGER REFERENCES submissions,
        measurement INTEGER REFERENCES measurements, status TEXT, reason TEXT NOT NULL, overruled TEXT NOT NULL,
        program TEXT NOT NULL""",
}
TABLES = tuple(_TABLES)


def statements() -> list[str]:
    """What turns an empty database into an empty library."""
    made = [f"PRAGMA application_id = {APPLICATION_ID}", f"PRAGMA user_version = {FORMAT_VERSION}"]
    for table, columns in _TABLES.items():
        refuse = f"BEGIN SELECT RAISE(ABORT, 'the table {table} is append-only'); END"
        made += [
            f"CREATE TABLE {table} (id INTEGER PRIMARY KEY, {columns})",
            f"CREATE TRIGGER {table}_no_update BEFORE UPDATE ON {table} {refuse}",
            f"CREATE TRIGGER {table}_no_delete BEFORE DELETE ON {table} {refuse}",
            # INSERT OR REPLACE deletes without running the trigger above.
            f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} "
            f"WHEN EXISTS (SELECT 1 FROM {table} WHERE id = NEW.id) {refuse}",
        ]
        if table != "submissions":
            made.append(f"CREATE INDEX {table}_by_submission ON {table} (submission)")
    return made

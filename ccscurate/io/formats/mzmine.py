"""mzmine's feature tables: the full export of versions 3 and 4, and the older one with ``row m/z``.

``ion_mobility`` is in the unit that ``ion_mobility_unit`` gives. ``charge`` has no sign. Columns that start with
``datafile:`` belong to single runs, and those of an annotation, such as ``spectral_db_matches:ccs``, to the library.
"""

from __future__ import annotations

from ccscurate.io.formats.export_format import Derived, ExportFormat, first_filled
from ccscurate.io.table import Table

ANNOTATION_GROUPS = ("preferred_annotation", "compound_db_identity", "lipid_annotations", "spectral_db_matches")
"""The prefixes of annotation columns, the most trusted first."""

_ADDUCTS = (
    *(f"{group}:{field}" for group in ANNOTATION_GROUPS for field in ("adduct", "ion_adduct")),
    "ion_identities:ion_identities",
    "best ion",
)


def _adducts(table: Table) -> Derived:
    stated = [table.text(header) for header in _ADDUCTS if table.has(header)]
    return Derived({"adduct": first_filled(stated)} if stated and not table.has("adduct") else {})


MZMINE = ExportFormat(
    "mzmine",
    signatures=[
        ("row ID", "row m/z"),
        *(("id", "mz", mark) for mark in ("mz_range:min", "rt_range:min", "ion_mobility_unit")),
        *(("id", "mz", f"{group}:compound_name") for group in ANNOTATION_GROUPS),
    ],
    spellings={"charge": ["row charge"]},
    derive=_adducts,
    unsigned=True,
)

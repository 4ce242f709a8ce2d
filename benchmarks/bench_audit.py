"""Auditing the Compendium, against RDKit alone parsing its distinct InChIs. Each runs in a new process, uncached."""

import pandas as pd
from harness import SHARED, fresh, seconds, show

COMPENDIUM = SHARED / "compendium" / "allMASTER.csv"


def check() -> float:
    from ccscurate import audit

    return seconds(lambda: audit(COMPENDIUM))


def parse() -> float:
    from rdkit import Chem, rdBase

    inchis = pd.read_csv(COMPENDIUM, encoding="utf-8")["InChi"].dropna().unique()
    with rdBase.BlockLogs():
        return seconds(lambda: [Chem.MolFromInchi(inchi) for inchi in inchis])


if __name__ == "__main__" and COMPENDIUM.exists():
    ours, baseline = (min(fresh(function)[0] for _ in range(2)) for function in (check, parse))
    show("`audit`: the Compendium, against RDKit parsing its distinct InChIs", ours / baseline, "×", at_most=5)

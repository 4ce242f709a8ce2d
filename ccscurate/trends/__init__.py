"""Class trends of CCS against mass: fitting, intervals, and the verdicts that rest on them."""

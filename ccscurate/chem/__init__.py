"""Formulas, adducts, identifiers and structures. Only ``structure`` loads RDKit."""

"""Ion matching, bias statistics and internal correction."""

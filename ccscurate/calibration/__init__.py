"""Turns arrival times and elution voltages into CCS: fitted curves, stepped fields and batches."""

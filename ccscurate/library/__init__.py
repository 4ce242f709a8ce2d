"""The library: one SQLite file of measurements, their history, and the consensus drawn from them. Private."""

"""Judging submissions and tables: scaling, QA gates and row checks. Private."""

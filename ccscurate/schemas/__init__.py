"""Pandera models of every table, and pydantic models of every saved file. Private."""

"""Trustworthy ion-mobility collision cross sections."""

"""Advice within a season."""

"""Executes queued runs. Internal."""

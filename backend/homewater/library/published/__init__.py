"""A published assessment's results, read and set beside a fit."""

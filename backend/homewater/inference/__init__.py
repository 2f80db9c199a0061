"""Sampling, convergence and summaries, for any family."""

"""Figures as plain Plotly JSON, each with its data as CSV."""

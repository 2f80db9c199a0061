"""Catch options: projections of a fit under quotas at West Greenland and the Faroes."""

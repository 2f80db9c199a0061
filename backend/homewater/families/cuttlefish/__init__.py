"""Cuttlefish, and other stocks that live two years: the two-stage biomass model."""

"""The figures of the two-stage biomass model."""

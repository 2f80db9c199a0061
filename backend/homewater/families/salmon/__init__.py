"""The Atlantic salmon life-cycle model of Rivot et al. (2020)."""

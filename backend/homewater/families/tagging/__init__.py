"""Movement from tags, after Lecomte et al. (2020)."""

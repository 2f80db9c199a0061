"""The yearly data call, over any family's plain tables and their keys."""

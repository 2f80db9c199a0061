"""The yearly data call: the board, and the partial uploads that answer it."""

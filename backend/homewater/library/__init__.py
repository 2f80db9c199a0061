"""Read, fit and advise for any family, with no server or database."""

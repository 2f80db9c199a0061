"""The figures of the data, of the fit (the report's 10 to 15) and of the advice (16 to 19)."""

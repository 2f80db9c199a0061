"""The Lowestoft VPA format: tables by year and age, tuning files, and the index that lists them."""

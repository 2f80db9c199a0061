"""Data and servers that tests share."""

"""The science: one folder for each family of models."""

"""The worked example of docs/adding-a-family.md: Leslie's depletion model. It is not for advice."""

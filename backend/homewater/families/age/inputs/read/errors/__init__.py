"""The CV or the weight of each observation, from a table or from the files of SAM's users."""

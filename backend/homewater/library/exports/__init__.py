"""Files made from a run or a dataset, for other people and other programs."""

"""Age-structured stocks: a state-space assessment, reference points and catch scenarios."""

"""Tools that turn raw samples into indices and priors."""

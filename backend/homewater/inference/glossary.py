"""Terms of inference that every family's pages explain."""

STATISTICAL_TERMS = {
    "credible interval": (
        "A range that holds the true value with the stated probability, given the model and data."
    ),
    "Monte Carlo error": (
        "How much a probability would change with another set of random draws: one standard error."
    ),
    "R-hat": "Compares the chains. Near 1 means that they agree.",
    "ESS": "Effective sample size: how many independent draws the chains are worth.",
}

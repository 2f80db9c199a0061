"""Terms that pages explain on hover and focus."""

from homewater.inference.glossary import STATISTICAL_TERMS

GLOSSARY = {
    "SSB": "Spawning stock biomass: the weight of the mature fish at spawning time.",
    "F_MSY": "The fishing mortality that gives the largest landings in the long run, up to F_pa.",
    "SSB_MSY": "The median SSB in the long run, when fishing at F_MSY.",
    "MSY rule": "Fish at F_MSY, and less in proportion when SSB is below B_trigger.",
    "B_lim": "The SSB below which recruitment is impaired.",
    "B_pa": "The estimate of SSB above which the true SSB is very likely above B_lim.",
    "B_trigger": "The SSB below which the MSY rule lowers F.",
    "F_lim": "The F that brings SSB to B_lim in the long run.",
    "F_pa": "The highest F that is precautionary. It is F_p05, unless another is entered.",
    "F_p05": "The highest target F with a 5% long-run chance of SSB below B_lim, under the rule.",
    "TAC": "Total allowable catch.",
    "interim": "The year before the advice year. Its catch is assumed, unless the data have it.",
    "recruitment": "The fish that enter the stock each year, at the youngest age of the model.",
    "plus group": "The oldest age of the model, which gathers all older fish.",
    "selectivity": "F at each age, relative to the mean F.",
    "catchability": "The index that one unit of the stock gives; q for short.",
    "steepness": (
        "Recruitment at a fifth of the unfished SSB, as a share of that of the unfished stock."
    ),
    "connectivity": "The share of an area's adults that leaves it in a year.",
    "capacity": "The most fish of age 0 that a nursery holds in September, in a typical year.",
    **STATISTICAL_TERMS,
}

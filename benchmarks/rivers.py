"""Real rivers' fitted smolts against their counts, and the French rivers' survival at sea."""

import numpy as np

import homewater
from benchmarks.table import print_table
from tests.support import french_rivers, rivers, small_stock
from tests.support.reference import reference_path


def fitted(dataset, config):
    fit = homewater.fit(dataset, config, seed=1)
    assert fit.converged, fit.run()["verdicts"]
    return fit


def geometric_mean(values):
    return np.exp(np.nanmean(np.log(values)))


def smolts(dataset):
    """Gives the fit with the counts."""
    whole, blind = (fitted(dataset, {"fit_smolt_counts": used}) for used in (True, False))
    rows = []
    for river, counts in zip(dataset.data.codes, dataset.data.smolt_counts.value.T, strict=True):
        for found in whole.fitted.summary().of("egg_to_smolt_survival", river):
            medians = [
                one.fitted.summary().series("smolts", river)[1][:, 2] for one in (blind, whole)
            ]
            ratios = [f"{geometric_mean(one / counts):.2f}" for one in medians]
            survival = f"{found.q50:.4f} ({found.q05:.4f} to {found.q95:.4f})"
            rows.append([river, (counts > 0).sum(), *ratios, survival])
    print_table(["River", "Counts", "Left out", "Fitted", "Egg-to-smolt survival"], rows)
    return whole


def return_rates(fit):
    draws, rows = fit.fitted.draws(["smolts", "returns_1sw", "returns_2sw"]), []
    adults = draws["returns_1sw"][:, :, :-1] + draws["returns_2sw"][:, :, 1:]
    rates = np.median(adults / draws["smolts"][:, :, :-2], axis=(0, 1))
    smolt_years = fit.dataset.data.years[:-1] - 1
    for unit, river in enumerate(fit.dataset.data.codes[:3]):
        published = french_rivers.return_rates(reference_path(), river)
        both = np.isin(smolt_years, list(published))
        theirs, ours = np.array([published[year] for year in smolt_years[both]]), rates[both, unit]
        survival = fit.fitted.summary().series("post_smolt_survival", river)[1][:-1, 2][both]
        means = [f"{geometric_mean(one):.1%}" for one in (theirs, ours, survival)]
        rows.append([river, both.sum(), *means, f"{np.corrcoef(np.log([theirs, ours]))[0, 1]:.2f}"])
    print_table(
        ["River", "Years", "Their rate", "Ours", "Post-smolt survival", "Correlation"], rows
    )


def main():
    smolts(
        small_stock.dataset(rivers.tables(reference_path(), rivers.REGIONS | rivers.NEWFOUNDLAND))
    )
    return_rates(smolts(homewater.read("salmon", french_rivers.folder(reference_path()) / "input")))


if __name__ == "__main__":
    main()

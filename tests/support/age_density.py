"""The small age stock's density as its settings describe it, in loops and full covariances.

From the model it takes only the guess that centres some priors, and where each parameter lies.
"""

import numpy as np
from scipy import special, stats

from tests.support.age_stock import AGES, BIOLOGY, YEARS

F_BEFORE, M_BEFORE = 0.3, 0.2  # of spawning
TIMING = {"Spring": 0.25, "Boats": 0.5}
ALL_YEARS = range(YEARS[0], YEARS[-1] + 2)


def group(groups, age, owner=None):
    """A key that is the same for all that share a parameter. An age in no group has its own."""
    for text in groups:
        spans, _, name = text.partition(" as ")
        for span in spans.replace("all", "0+").replace("+", "-99").split(","):
            if int(span.split("-")[0]) <= age <= int(span.split("-")[-1]):
                return name or (owner, text)
    return owner, age


def numbered(keys):
    distinct = list(dict.fromkeys(keys))
    return [distinct.index(key) for key in keys]


def normal(values, covariance):
    return stats.multivariate_normal(cov=covariance).logpdf(values)


def sd_and_prior(config, coordinate, guess, least=0.03):
    if config.priors == "wide":
        return least + np.exp(coordinate), stats.norm(np.log(guess), 1).logpdf(coordinate)
    variance = np.exp(2 * coordinate)
    prior = stats.invgamma(2, scale=2 * guess**2).logpdf(variance)
    return np.sqrt(variance), prior + np.log(2 * variance)


def share_and_prior(coordinate, prior=stats.uniform):
    share = special.expit(coordinate)
    return share, prior.logpdf(share) + np.log(share * (1 - share))


def fishing(config, point):
    """F by (year, age), and its prior."""
    column = numbered([group(config.f_groups or ["4+"], age) for age in AGES])
    log_f, log_sd, count = point["log_f"], point["log_f_step_sd"], max(column) + 1
    assert log_f.shape[1] == count
    youngest = [AGES[column.index(n)] for n in range(count)]
    sd_of = numbered([group(config.f_sd_groups or ["2+"], age) for age in youngest])
    assert len(log_sd) == max(sd_of) + 1
    sd = np.exp(log_sd[sd_of])
    total = sd_and_prior(config, log_sd[-1], 0.15)[1]
    total += stats.norm(log_sd[-1], 1 if config.priors == "wide" else 0.5).logpdf(log_sd).sum()
    apart = np.abs(np.subtract.outer(range(count), range(count)))
    correlation = np.eye(count)
    if config.f_correlation == "equal":
        rho, prior = share_and_prior(point["f_age_correlation"][0])
        correlation, total = np.where(apart, rho, 1), total + prior
    elif config.f_correlation == "by-distance":
        rho = np.tanh(point["f_age_correlation"][0])
        correlation, total = rho**apart, total + np.log(1 - rho**2)
    total += normal(np.diff(log_f, axis=0), correlation * np.outer(sd, sd)).sum()
    total += stats.norm(np.log(0.3), 3).logpdf(log_f[0]).sum()
    if config.priors == "wide":  # uniform on the geometric mean over years and ages of mean F
        total += np.log(stats.gmean(np.exp(log_f[:, column[1:4]]), axis=None))
    return np.exp(np.vstack([log_f, log_f[-1]])[:, column]), total


def process_sds(config, point):
    """By age, with that of recruitment first, and their prior."""
    known = config.survival_sd != "estimated"
    own = numbered([group(config.survival_sd_groups or ["2+"], age) for age in AGES])
    assert len(point["log_noise_sd"]) == (1 if known else max(own) + 1)
    sds, priors = np.transpose(
        [sd_and_prior(config, x, 0.1 if n else 0.6) for n, x in enumerate(point["log_noise_sd"])]
    )
    return [sds[0], *[config.survival_sd] * 4] if known else sds[own], priors.sum()


def log_survivors(config, last_year, f, sds):
    """The centre of next year's log numbers above the first age."""
    left = last_year * np.exp(-f - BIOLOGY.natural_mortality)
    centre = np.log([*left[:3], left[3] + left[4]])
    return centre - np.square(sds[1:]) / 2 * (config.survival_centre == "mean")


def survival(config, n, f, sds):
    return sum(
        stats.norm(log_survivors(config, n[y], f[y], sds), sds[1:]).logpdf(np.log(n[y + 1, 1:]))
        for y in range(len(YEARS))
    ).sum()


def stock_weights(content, year):
    """The year after the catch is the stock's own matter, so the content must give it."""
    return np.array(list(content["stock_weights"][year].values()))


def spawning_biomass(content, n, f):
    alive = n * np.exp(-F_BEFORE * f - M_BEFORE * BIOLOGY.natural_mortality)
    weights = [stock_weights(content, year) for year in ALL_YEARS]
    return (alive * BIOLOGY.maturity * weights).sum(axis=1)


def recruitment(model, content, point, n, f, sd):
    config, guess, logs = model.stock.config, model.guess[0], np.log(n[:, 0])
    if config.recruitment == "random-walk":
        first = stats.norm(guess[0, 0], 3).logpdf(logs[0])
        return first + stats.norm(0, sd).logpdf(np.diff(logs)).sum()
    log_typical = point["log_typical_recruitment"][0]
    total, expected = stats.norm(guess[:, 0].mean(), 2).logpdf(log_typical), log_typical
    if config.recruitment == "ricker":
        # It passes through the typical recruitment at the typical SSB, and peaks at `peak`.
        typical = stats.gmean(spawning_biomass(content, np.exp(guess), 0))
        ssb, peak = spawning_biomass(content, n, f), typical * np.exp(point["knee"][0])
        parents = np.array([ssb[0], *ssb[:-1]])
        expected = log_typical + np.log(parents / typical) - (parents - typical) / peak
        total += stats.norm(np.log(typical), 1.5).logpdf(np.log(peak))
    rho = np.tanh(point["recruitment_correlation"][0]) if config.recruitment_autocorrelation else 0
    apart = np.abs(np.subtract.outer(ALL_YEARS, ALL_YEARS))
    return total + np.log(1 - rho**2) + normal(logs - expected, sd**2 * rho**apart)


def counted(content, source, settings, year, age, n, f):
    y, m = year - YEARS[0], BIOLOGY.natural_mortality
    z = f[y] + m
    if source == "Catch":
        return (n[y] * f[y] / z * (1 - np.exp(-z)))[age - 1]
    died = F_BEFORE * f[y] + M_BEFORE * m if settings.timing == "spawning" else TIMING[source] * z
    alive = n[y] * np.exp(-died)
    if source == "Boats":
        mature = BIOLOGY.maturity if settings.measures == "ssb" else 1
        return (alive * mature * stock_weights(content, year)).sum()
    return alive[age - 1 :].sum() if settings.plus_group and age == 4 else alive[age - 1]


class Parameters:
    """Each is found where the model keeps it for the first series that has it."""

    def __init__(self, model, point):
        own = model.observations
        self.point, self.series = point, {(s.source, s.age or 0): s for s in model.stock.series}
        self.names = {
            "log_q": ("q_group", own.q_groups.names),
            "log_observation_sd": ("sd_group", own.sd_groups.names),
            "observation_correlation": ("link", own.link_groups),
            "unrecorded_share": ("name", own.with_zeros.names),
        }
        self.found = {kind: {} for kind in self.names}

    def of(self, kind, key, source, age):
        attribute, names = self.names[kind]
        place = names.index(getattr(self.series[source, age], attribute))
        return self.point[kind][self.found[kind].setdefault(key, place)]

    def all(self, kind):
        places = self.found[kind]
        assert sorted(places.values()) == list(range(len(self.point.get(kind, []))))
        return {key: self.point[kind][place] for key, place in places.items()}


def with_outliers(errors, covariance, share):
    """What is new in each error, from the youngest, is normal or else Student's t."""
    root = np.linalg.cholesky(covariance)
    new = np.linalg.solve(root, errors)
    each = (1 - share) * stats.norm.pdf(new) + share * stats.t(3).pdf(new)
    return np.log(each / root.diagonal()).sum()


def observed(model, content, given, point, n, f):
    """`given` holds the SD that a CV or a weight stands for, by source and then (year, age)."""
    config, parameters, total = model.stock.config, Parameters(model, point), 0
    sources = {"Catch": config.catch, **{name: config.fleets[name] for name in TIMING}}
    of_catch = set()
    for source, settings in sources.items():
        table = content["catch_numbers" if source == "Catch" else source]
        table = {
            year: {age or 0: value for age, value in row.items()}
            for year, row in table.items()
            if year not in (settings.leave_out_years or [])
        }
        ages = list(next(iter(table.values())))
        shared = {"none": [], "but-youngest": ["2+"], "all": ["all"]}[config.shared_sds]
        sd_groups = shared if settings.sd_groups is None else settings.sd_groups
        sd_key = {age: group(sd_groups, age, source) for age in ages}
        of_catch |= set(sd_key.values()) if source == "Catch" else set()
        links = settings.correlation_groups
        if links is None:
            links = ["all"] if source != "Catch" and config.correlated_indices else []
        own = given.get(source) if settings.precision != "unused" else None

        def sd_at(year, age, source=source, settings=settings, own=own, key=sd_key, table=table):
            if settings.sd or settings.precision == "absolute":
                return settings.sd or own[year, age]
            coordinate = parameters.of("log_observation_sd", key[age], source, age)
            sd = sd_and_prior(config, coordinate, 1)[0]
            if not own:
                return sd
            peers = [
                own[y, a] for y in table for a in key if key[a] == key[age] and table[y][a] > 0
            ]
            return sd * own[year, age] / stats.gmean(peers)

        def log_mean(year, age, source=source, settings=settings):
            fish = counted(content, source, settings, year, age, n, f)
            if source == "Catch" or settings.catchability:
                return np.log(fish * getattr(settings, "catchability", 1))
            key = group(settings.q_groups or [], age, source)
            return np.log(fish) + parameters.of("log_q", key, source, age)

        to_next = dict.fromkeys(ages, 0)
        for age in ages[:-1]:
            if (key := group(links, age, source)) != (source, age):
                to_next[age] = special.expit(
                    parameters.of("observation_correlation", key, source, age)
                )
        for year, row in table.items():
            if not (seen := [age for age in ages if row[age] > 0]):
                continue
            sds = [sd_at(year, age) for age in seen]
            covariance = np.outer(sds, sds) * [
                [np.prod([to_next[k] for k in range(min(a, b), max(a, b))]) for a in seen]
                for b in seen
            ]
            errors = [np.log(row[age]) - log_mean(year, age) for age in seen]
            if settings.outlier_share:
                total += with_outliers(errors, covariance, settings.outlier_share)
            else:
                total += normal(errors, covariance)

        for age in ages if source != "Catch" and config.index_zeros == "below-smallest" else []:
            surveyed = [y for y, row in table.items() if max(row.values()) > 0 or len(ages) == 1]
            if zeros := [year for year in surveyed if table[year][age] == 0]:
                seen = [row[age] for row in table.values() if row[age] > 0]
                coordinate = parameters.of("unrecorded_share", (source, age), source, age)
                lost, prior = share_and_prior(coordinate, stats.beta(1, 19))
                total += prior + len(seen) * np.log(1 - lost)
                for year in zeros:
                    value = stats.lognorm(sd_at(year, age), scale=np.exp(log_mean(year, age)))
                    total += np.log(lost + (1 - lost) * value.cdf(min(seen)))

    for key, coordinate in parameters.all("log_observation_sd").items():
        total += sd_and_prior(config, coordinate, 0.2 if key in of_catch else 0.4)[1]
    total += sum(share_and_prior(x)[1] for x in parameters.all("observation_correlation").values())
    parameters.all("log_q"), parameters.all("unrecorded_share")
    return total


def without_survival(model, content, given, point, n):
    """All other terms, at numbers by (year, age)."""
    config = model.stock.config
    (f, of_f), (sds, of_sds) = fishing(config, point), process_sds(config, point)
    errors = np.log(n[0, 1:]) - model.guess[0, 0, 1:]
    first = stats.norm(0, 2).logpdf(errors).sum()
    if config.priors == "wide":
        # The mean of the ages has a variance of 25, and every contrast among them one of 1.
        covariance = np.eye(len(errors)) + 25 - 1 / len(errors)
        first = stats.multivariate_normal(cov=covariance).logpdf(errors)
    return (
        of_f
        + of_sds
        + first
        + recruitment(model, content, point, n, f, sds[0])
        + observed(model, content, given, point, n, f)
    )


def documented(model, content, given, point, n):
    config = model.stock.config
    noise = survival(config, n, fishing(config, point)[0], process_sds(config, point)[0])
    return noise + without_survival(model, content, given, point, n)


def scattered(model, seed):
    rng = np.random.default_rng(seed)
    return {name: rng.normal(values, 0.2) for name, values in model.start(rng).items()}

"""results.json as a table, with each figure beside its target."""

from rich.console import Console
from rich.table import Table

LEAST_RATIO = {"salmon": 300, "age": 10, "cuttlefish": 10}
SERVER_LIMITS = {"scenario_ms": 50, "grid_ms": 1000, "slowest_page_seconds": 1}
SALMON_LIMITS = {"cold_seconds": 120, "refit_seconds": 60}
HELP_SECONDS = 0.5


def show(results):
    """Whether every target that was measured is met."""
    rows = [(name, *row) for name in LEAST_RATIO for row in _rows(name, results.get(name, {}))]
    if seconds := results.get("cli", {}).get("help_seconds"):
        rows.append(
            ("cli", "--help, s", f"{seconds:g}", f"≤ {HELP_SECONDS}", seconds <= HELP_SECONDS)
        )
    for name, value in results.get("overview", {}).get("seconds", {}).items():
        most = SERVER_LIMITS["slowest_page_seconds"]
        rows.append(("overview", f"50 stocks, {name}, s", f"{value:g}", f"≤ {most}", value <= most))
    table = Table("", "Measure", "Found", "Target", "", box=None)
    for *cells, met in rows:
        table.add_row(*cells, "" if met else "MISSED")
    Console(width=150).print(results["machine"], table)
    return all(row[-1] for row in rows)


def _rows(family, found):
    for fit in found.get("cold", {}).get("fits", []):
        yield f"from cold, seed {fit['seed']}", _fit(fit), "converged", fit["converged"]
    if jags := found.get("jags"):
        yield "JAGS", _fit(jags) + ", so only a rough bound" * (not jags["converged"]), "", True
    if ratio := found.get("ess_per_second_ratio"):
        least = LEAST_RATIO[family]
        yield "ESS a second, over JAGS's", f"{ratio:,.0f}", f"≥ {least}", ratio >= least
    if small := found.get("agreement"):
        both = small["jags"]["converged"] and small["homewater"]["converged"]
        bound, control = small["max_z_allowed"], small["control"]
        yield "small problem, JAGS", _fit(small["jags"]), "both converged", both
        yield "small problem, largest gap, z", f"{small['max_z']:g}", f"≤ {bound}", small["agree"]
        yield (
            "an altered model's gap, z",
            f"{control['max_z']:g}",
            f"> {bound}",
            not control["agree"],
        )
    if server := found.get("server"):
        limits = SERVER_LIMITS | (SALMON_LIMITS if family == "salmon" else {})
        for name, value in server.items():
            if name in limits:
                yield f"server: {name}", f"{value:g}", f"≤ {limits[name]}", value <= limits[name]
            elif name != "page_seconds":
                yield f"server: {name}", str(value), "", value is not False
    for name, fits in found.get("seeds", {}).items():
        good, seconds = sum(fit["converged"] for fit in fits), [fit["seconds"] for fit in fits]
        text = f"{good} of {len(fits)}, in {min(seconds):.0f} to {max(seconds):.0f} s"
        yield f"seeds that converge: {name}", text, "all", good == len(fits)
    for name, fit in found.get("sizes", {}).items():
        yield name, f"{_fit(fit)}, {fit['megabytes']:,.0f} MB", "converged", fit["converged"]


def _fit(fit):
    text = f"{fit['seconds']:.0f} s, ESS {fit['min_ess_bulk']:.0f}, R-hat {fit['max_rhat']:.2f}"
    return text + ", not converged" * (not fit["converged"])


def print_table(header, rows):
    """As the docs take it."""
    for row in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(map(str, row)), "|", flush=True)

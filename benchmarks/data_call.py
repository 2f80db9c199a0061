"""How often the preview of a partial upload cries wolf, and how often it finds a planted fault.

Each real stock loses the last year of every running series, which is then sent again, one series
an upload. Run `python -m benchmarks.data_call [YEARS_BACK]`.
"""

import sys
from collections import Counter

from homewater.library.call.doubts import doubts
from tests.support.replay import real_datasets, replayed

FACTORS = [1000, 0.001, 10, 0.1]
AMOUNTS = [
    *(f"{part}_{what}" for part in ("catch", "landings") for what in ("numbers", "weights")),
    *("stock_weights", "indices", "returns", "homewater_catches", "smolt_counts", "catches"),
]


def scaled(changes, factor):
    return [one.model_copy(update={"after": one.after * factor}) for one in changes]


def main(years_back=0):
    counts = Counter()
    for name, dataset in real_datasets():
        past, uploads = replayed(dataset, years_back)
        found = doubts(past, [one for upload in uploads for one in upload])
        counts.update(stocks=1, series=len(uploads), values=sum(map(len, uploads)))
        counts.update(flagged=len({one.series for one in found}), stocks_flagged=bool(found))
        for one in found:
            print(f"{name}, {one.series}: {one.message}")
        amounts = [upload for upload in uploads if upload[0].table in AMOUNTS and upload[0].after]
        amounts = [[one for one in upload if one.column == upload[0].column] for upload in amounts]
        counts["planted"] += len(amounts)
        for factor in FACTORS:
            whole = [one for upload in amounts for one in scaled(upload, factor)]
            single = [scaled(upload, factor)[len(upload) // 2] for upload in amounts]
            for how, changes in [("the whole year", whole), ("one value", single)]:
                counts[f"found, {how} × {factor}"] += len({d.series for d in doubts(past, changes)})
    for what, count in counts.items():
        print(f"{what}: {count}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

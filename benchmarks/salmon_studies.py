"""Times the shared studies on salmon from the command line, and prints their verdicts.

All of them run on the four French rivers, and the forecast study on the 24-unit example too. It
exits with 1 if a forecast study takes longer than its target.
"""

import json
import tempfile
from pathlib import Path

from benchmarks import inputs
from benchmarks.timing import timed_command
from homewater.library.checks.studies import SHARED
from tests.support import french_rivers
from tests.support.reference import reference_path
from tests.support.server import HOMEWATER

FORECAST_SECONDS = {"French rivers": 120, "Example": 480}


def main():
    missed = False
    with tempfile.TemporaryDirectory() as scratch:
        stocks = {
            "French rivers": (french_rivers.folder(reference_path()) / "input", list(SHARED)),
            "Example": (inputs.example("salmon", Path(scratch) / "input"), ["forecast"]),
        }
        for stock, (folder, studies) in stocks.items():
            out = Path(scratch) / stock
            command = [HOMEWATER, "fit", "salmon", folder, "--out", out, "--seed", "1"]
            print(f"{stock}, fit: {timed_command(command)[1]:.0f} s", flush=True)
            for name in studies:
                text, seconds, _ = timed_command([HOMEWATER, "study", out, name, "--json"])
                check, fits = json.loads(text), len(list((out / "studies" / name).iterdir()))
                verdict = f"passed: {check['passed']}. {check['reason']}"
                print(f"{stock}, {name}: {fits} fits in {seconds:.0f} s; {verdict}", flush=True)
                missed |= name == "forecast" and seconds > FORECAST_SECONDS[stock]
    raise SystemExit(missed)


if __name__ == "__main__":
    main()

import os
from pathlib import Path


def reference_path():
    default = Path(__file__).parents[3] / "shared" / "data"
    return Path(os.environ.get("HOMEWATER_REFERENCE_DATA", default)).resolve()

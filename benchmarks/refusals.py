"""How soon a real server on loopback refuses bad uploads, and the memory that it then holds."""

import sys
import tempfile
import time
from pathlib import Path

from tests.support import bad_uploads
from tests.support.server import Server

MOST_SECONDS, MOST_MB = 2, 500


def peak_megabytes(pid):
    line = next(
        one for one in Path(f"/proc/{pid}/status").read_text().splitlines() if "VmHWM" in one
    )
    return int(line.split()[1]) / 1000


def main():
    missed = False
    with tempfile.TemporaryDirectory() as scratch, Server(Path(scratch) / "data") as server:
        for name, (make, message) in bad_uploads.CASES.items():
            files = [("files", (file.name, file.content)) for file in make()]
            began = time.monotonic()
            answer = server.api.post(
                "/stocks", data={"family": "salmon", "name": "Bad"}, files=files
            )
            seconds, peak = time.monotonic() - began, peak_megabytes(server.process.pid)
            print(f"{name}: {answer.status_code} in {seconds:.2f} s; peak so far {peak:.0f} MB")
            missed |= message not in answer.text or seconds > MOST_SECONDS or peak > MOST_MB
    sys.exit(missed)


if __name__ == "__main__":
    main()

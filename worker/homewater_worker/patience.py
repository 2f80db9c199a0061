"""Wait for a database that is restarting, and lose no work over it."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

from homewater.service.workspace import DATABASE_DOWN

Result = TypeVar("Result")

PATIENCE_SECONDS = 600

log = logging.getLogger(__name__)


def patiently(action: Callable[[], Result]) -> Result:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            return action()
        except DATABASE_DOWN as error:
            if time.monotonic() > deadline:
                raise
            log.warning("Waiting for the database", extra={"cause": str(error).partition("\n")[0]})
            time.sleep(2)

"""Settings of an installation, from environment variables that start with HOMEWATER_."""

from pathlib import Path
from typing import Literal

from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict

from homewater.families.registry import FIRST_EXAMPLE


class ServerSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HOMEWATER_", env_ignore_empty=True)

    data_dir: Path = Field(
        Path("homewater-data"),
        description="The folder of the SQLite database. `--data-dir` overrides it.",
    )
    database_url: str | None = Field(
        None,
        repr=False,
        description="`postgresql://USER:PASSWORD@HOST:PORT/NAME`, in place of SQLite.",
    )
    broker_url: str | None = Field(
        None,
        repr=False,
        description=(
            "`redis://:PASSWORD@HOST:PORT/0`, or `rediss://` for TLS. Workers then do the fits, "
            "and the server does not."
        ),
    )
    accounts: bool = Field(False, description="Require a login. Needed to listen beyond loopback.")
    public_url: str | None = Field(
        None,
        pattern=r"^https?://[^/\s]+/?$",
        description=(
            "The address that users see, when a proxy stands in front. With https, cookies are "
            "sent over https only."
        ),
    )
    login_hours: float = Field(12, gt=0, le=24 * 90, description="A login ends after this long.")
    max_queued_runs: int = Field(
        5, ge=1, description="With accounts, how many runs one user may have waiting."
    )
    fits_give_way: bool = Field(
        True,
        description=(
            "Fits run at low priority, for the sliders' sake. On a busy machine they stall."
        ),
    )
    fits_at_once: int | None = Field(
        None,
        ge=1,
        le=64,
        description=(
            "With no broker, how many fits run side by side. Empty takes one for every two cores, "
            "as far as the memory has room for each to reach its limit."
        ),
    )
    slider_processes: int = Field(
        0,
        ge=0,
        le=64,
        description=(
            "Processes beside the server that answer sliders, one for each core that they may use. "
            "Half as many again answer what follows a slider, where a family asks for that."
        ),
    )
    log_format: Literal["text", "json"] = Field(
        "text",
        description=(
            "`text` shows warnings only. `json` gives a line for every request and job event."
        ),
    )
    start_example: bool = Field(
        True,
        description=f"Begin fitting the {FIRST_EXAMPLE} example when the SQLite database is new.",
    )
    fit_minutes: float = Field(240, gt=0, description="A fit that runs longer fails.")
    fit_megabytes: int = Field(8000, gt=0, description="A fit that uses more memory fails.")
    stale_seconds: float = Field(
        15, ge=2, description="A fit or a worker with no heartbeat for this long counts as lost."
    )
    max_attempts: int = Field(3, ge=1, description="A fit that is lost this many times fails.")

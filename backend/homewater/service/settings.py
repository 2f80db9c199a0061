"""Settings of an installation, from environment variables that start with HOMEWATER_."""

from pathlib import Path

from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict


class ServerSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HOMEWATER_")

    data_dir: Path = Field(
        Path("homewater-data"), description="The folder of the database. `--data-dir` overrides it."
    )
    start_example: bool = Field(
        True, description="Begin fitting the salmon example when the database is new."
    )
    fit_minutes: float = Field(240, gt=0, description="A fit that runs longer fails.")
    fit_megabytes: int = Field(8000, gt=0, description="A fit that uses more memory fails.")
    stale_seconds: float = Field(
        15, ge=2, description="A running fit with no heartbeat for this long is started again."
    )
    max_attempts: int = Field(3, ge=1, description="A fit that is lost this many times fails.")

    @property
    def database_url(self) -> str:
        return f"sqlite:///{self.data_dir.resolve() / 'homewater.db'}"

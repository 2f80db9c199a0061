"""Settings that every family shares."""

from collections.abc import Collection, Mapping
from copy import copy
from typing import Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

MAX_KEPT_DRAWS = 8_000
STORED_SAMPLER_KEYS = {"chains", "tune", "draws", "max_doublings", "max_restarts", "target_accept"}


class Settings(BaseModel):
    """Refuses unknown keys: an option that is accepted and ignored gives a wrong number."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Nothing(Settings):
    pass


class SamplerSettings(Settings):
    chains: int = Field(2, ge=2, le=8, description="Independent chains, run side by side.")
    tune: int = Field(
        400,
        ge=20,
        le=10_000,
        title="Tuning draws",
        description="Draws of each chain that adapt the sampler and are discarded.",
    )
    draws: int = Field(
        1000,
        ge=20,
        le=4_000,
        title="Kept draws",
        description="Draws that are kept from each chain.",
    )
    max_doublings: int = Field(
        3,
        ge=0,
        le=8,
        description=(
            "While the fit has not converged, the chains run on to twice their length and keep "
            "every second draw, up to this many times."
        ),
    )
    max_restarts: int = Field(
        2,
        ge=0,
        le=3,
        description=(
            "The chains start again up to this many times: with smaller steps while too many draws "
            "diverge, and from new points while they are far apart."
        ),
    )
    target_accept: float = Field(
        0.8,
        ge=0.5,
        le=0.999,
        title="Target acceptance",
        description="Higher takes smaller steps: slower, with fewer divergences.",
    )
    gradient: Literal["fast", "pymc"] = Field(
        "fast",
        description=(
            "Fast compiles once for all datasets, and each fit checks it against the model. PyMC "
            "compiles its own for each dataset, which can take minutes."
        ),
    )

    @model_validator(mode="after")
    def _within_limit(self) -> "SamplerSettings":
        if self.chains * self.draws > MAX_KEPT_DRAWS:
            raise ValueError(f"chains × draws must be at most {MAX_KEPT_DRAWS}")
        return self


class FitSettings(Settings):
    simulated: bool = Field(False, description="Mark the results as coming from simulated data.")
    sampler: SamplerSettings = SamplerSettings()

    # Ready-made settings by name. A family that has any declares a field `preset`, never stored.
    presets: ClassVar[Mapping[str, Mapping[str, Any]]] = {}
    # Dotted keys of tables that are one value: a later layer replaces them, and adds nothing.
    whole_tables: ClassVar[Collection[str]] = ()
    # What a run was given before each of these settings existed, where the default is another.
    earlier_defaults: ClassVar[Mapping[str, Any]] = {}

    @model_validator(mode="before")
    @classmethod
    def _with_preset(cls, values: Any) -> Any:
        return cls.layered(values) if isinstance(values, Mapping) else values

    @classmethod
    def as_stored(cls, settings: Mapping[str, Any]) -> Self:
        """A run's own settings, which name all that its release knew."""
        return cls.model_validate(merged(cls.earlier_defaults, settings))

    @classmethod
    def layered(cls, *layers: Mapping[str, Any]) -> dict[str, Any]:
        """Each layer over those before it, and over its own preset."""
        result: dict[str, Any] = {}
        for layer in layers:
            if cls._is_from_an_earlier_release(layer):
                result = dict(cls.earlier_defaults)
            if isinstance(name := layer.get("preset"), str) and name in cls.presets:
                result = merged(result, cls.presets[name], cls.whole_tables)
                layer = {key: value for key, value in layer.items() if key != "preset"}
            result = merged(result, layer, cls.whole_tables)
        return result

    @classmethod
    def _is_from_an_earlier_release(cls, layer: Mapping[str, Any]) -> bool:
        """Only a stored configuration names every setting of the sampler."""
        sampler = layer.get("sampler")
        stored = isinstance(sampler, Mapping) and sampler.keys() >= STORED_SAMPLER_KEYS
        return stored and "simulated" in layer and not layer.keys() >= cls.earlier_defaults.keys()


def merged(
    base: Mapping[str, Any], changes: Mapping[str, Any], whole: Collection[str] = ()
) -> dict[str, Any]:
    result = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        inner = [path.removeprefix(f"{key}.") for path in whole if path.startswith(f"{key}.")]
        result[key] = merged(result[key], value, inner) if nested and key not in whole else value
    return result


def with_default(model: type[BaseModel], name: str, default: object) -> Any:
    """A field of the model, for a subclass that wants only another default."""
    field = copy(model.model_fields[name])
    field.default = default
    return field

"""What a family tells the form of a fit, beyond its settings' own descriptions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel, Field


class AgeGroup(BaseModel):
    ages: list[int]
    name: str | None = Field(description="Groups of one name share a parameter across fleets.")


class GroupRow(BaseModel):
    """One setting of age groups, as a fit would take it."""

    path: list[str] = Field(description="To the setting within a configuration.")
    source: str = Field(description="A process, the catch or an index.")
    parameter: str
    ages: list[int] = Field(description="Those that have this parameter; none if it is pooled.")
    value: list[str] | None = Field(description="As it is set.")
    default: list[str] = Field(description="What applies while it is empty.")
    in_effect: list[str] = Field(description="Every group, after the default and other settings.")
    groups: list[AgeGroup] = Field(description="The same, age by age.")
    links: bool = Field(description="Each age is linked to the next, unless it is in no group.")
    fixed_from: int | None = Field(description="Another setting ties this age and older ones.")
    unused: str | None = Field(description="Why the setting makes no difference, if it does not.")


@dataclass(frozen=True)
class Form:
    # By title, the keys of settings or of groups of them. Any other is shown after these.
    sections: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # By key, in place of a description that is written for TOML.
    help: Mapping[str, str] = field(default_factory=dict)
    # For a setting that is a number or a word: by key, what to call each word, and "number".
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # For a setting that is a list of names: by key, the entry of `describe` that offers them.
    choices: Mapping[str, str] = field(default_factory=dict)
    # From the data and a configuration.
    age_groups: Callable[[Any, Any], Sequence[GroupRow]] | None = None

"""A configuration laid out in sections, for the form of a fit and for a run's page."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import BaseModel, Field

from homewater.families.form import GroupRow
from homewater.families.registry import AnyFamily
from homewater.library.configuration import validated
from homewater.service.data import configurations, datasets
from homewater.service.data.forms import AGE_GROUPS, Setting, settings_of
from homewater.service.workspace import Workspace

ABSENT = object()


class Section(NamedTuple):
    title: str
    settings: list[Setting]
    entries: dict[str, list[Setting]]  # of a table of settings by name
    is_main: bool  # it holds no group of settings, so it starts unfolded
    from_files: int
    keys: set[str]  # at the top of the configuration


class GridRow(GroupRow):
    from_files: bool = Field(description="It is as the dataset's own settings have it.")


class AgeGroupGrid(BaseModel):
    rows: list[GridRow]


def sections(
    family: AnyFamily,
    values: Mapping[str, Any],
    own: Mapping[str, Any],
    described: Mapping[str, Any],
    hidden: Collection[str] = (),
) -> list[Section]:
    """`own` are the dataset's settings. Age groups are left to their grid."""
    form, own = family.form, _stated(family, own)
    titles = {key: title for title, keys in form.sections.items() for key in keys}

    def place(setting: Setting) -> tuple[int, bool]:
        key = setting.path[0]
        return [*titles, key].index(key), bool(titles) and not setting.group

    members: dict[str, list[Setting]] = {title: [] for title in form.sections or ["Model"]}
    for one in sorted(settings_of(family.config_type, values), key=place):
        applies = one.group not in family.optional_groups or one.group.lower() in described
        if one.key in form.choices:
            offered = [*one.value, *described.get(form.choices[one.key], [])]
            one.choices = list({name.casefold(): name for name in reversed(offered)}.values())[::-1]
            applies = bool(offered)
        if applies and one.key not in ["preset", *hidden]:
            other = one.title if one.each else one.group or ("Other" if titles else "Model")
            members.setdefault(titles.get(one.path[0], other), []).append(one)

    def shown(settings: Sequence[Setting], prefix: str = "") -> list[Setting]:
        return [
            one.model_copy(
                update={
                    "from_files": _at(own, one.path) == one.value,
                    "help": form.help.get(prefix + one.key, one.help),
                    "labels": form.labels.get(prefix + one.key, {}),
                }
            )
            for one in settings
            if one.kind != AGE_GROUPS and not one.each
        ]

    found = []
    for title, settings in members.items():
        entries = {
            name: shown(list(_entry(table, name)), f"{table.key}.")
            for table in settings
            if table.each
            for name in described[table.key]
        }
        plain = shown(settings)
        count = sum(one.from_files for some in [plain, *entries.values()] for one in some)
        is_main = title != "Other" and not any(one.group or one.each for one in settings)
        if plain or entries:
            keys = {one.path[0] for one in settings}
            found.append(Section(title, plain, entries, is_main, count, keys))
    return found


def layered(
    workspace: Workspace, dataset_id: int, configuration_id: int | None, changes: Mapping[str, Any]
) -> dict[str, Any]:
    """The dataset's own settings, then any stored configuration, then the changes."""
    dataset = datasets.opened(workspace, dataset_id)
    stored = configurations.get(workspace, configuration_id).settings if configuration_id else {}
    return dict(dataset.family.config_type.layered(dataset.settings, stored, changes))


def age_groups(
    workspace: Workspace, dataset_id: int, configuration_id: int | None, changes: Mapping[str, Any]
) -> AgeGroupGrid:
    dataset = datasets.opened(workspace, dataset_id)
    family, settings = dataset.family, layered(workspace, dataset_id, configuration_id, changes)
    config = validated(family.config_type, settings)
    rows = family.form.age_groups(dataset.data, config) if family.form.age_groups else []
    own = _stated(family, dataset.settings)
    return AgeGroupGrid(
        rows=[GridRow(**dict(row), from_files=_at(own, row.path) == row.value) for row in rows]
    )


def _stated(family: AnyFamily, settings: Mapping[str, Any]) -> dict[str, Any]:
    return dict(validated(family.config_type, settings).model_dump(exclude_unset=True))


def _at(settings: Any, path: Sequence[str]) -> Any:
    for part in path:
        settings = settings.get(part, ABSENT) if isinstance(settings, Mapping) else ABSENT
    return settings


def _entry(table: Setting, name: str) -> Iterator[Setting]:
    """It keeps the configuration's spelling of the name, or the name would be there twice."""
    key = next((one for one in table.value if one.casefold() == name.casefold()), name)
    for one in table.each:
        value = table.value.get(key, {}).get(one.key, one.value)
        yield one.model_copy(update={"path": [*table.path, key, one.key], "value": value})

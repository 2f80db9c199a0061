"""Which model.cfg belongs to the data."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from homewater.families.age.inputs.read.contents import how_to_choose
from homewater.families.age.inputs.read.sam.model import SamModel, sam_model
from homewater.formats.files import File, files_at
from homewater.formats.lowestoft.sam_settings import SamSettings
from homewater.formats.problems import Findings, InputError, listed, refusal

SAM_FOLDER = "conf"


def is_sam_settings(file: File) -> bool:
    return file.path.name.casefold() == "model.cfg"


def sam_settings_beside(folder: Path) -> list[File]:
    folder = folder.resolve()
    if folder.name.casefold() != "data":
        return []
    return [
        replace(file, name=f"{SAM_FOLDER}/{file.name}")
        for path in folder.parent.glob(f"{SAM_FOLDER}/model.cfg")
        for file in files_at(path)
    ]


def model_with(data: Iterable[str], files: Sequence[File], findings: Findings) -> SamModel | None:
    """From the model.cfg that lies with the files named in `data`, or in conf/ beside them."""
    folders = {File(name, b"").path.parent for name in data}
    folders |= {base / SAM_FOLDER for one in folders for base in (one, one.parent)}
    found = []
    for file in files:
        if file.path.parent not in folders:
            findings.unused(file.name, f"it is neither with the data nor in {SAM_FOLDER}/")
        elif model := _read(file, findings):
            found.append(model)
    if not all(found[0].same_as(one) for one in found):
        raise refusal(
            f"{listed(one.file for one in found)} describe different models. To leave one out, "
            f"{how_to_choose(found[-1].file)}."
        )
    for copy in found[1:]:
        findings.unused(copy.file, f"it describes the same model as {found[0].file}")
    findings.guides.update(one.file for one in found[:1])
    return found[0] if found else None


def _read(file: File, findings: Findings) -> SamModel | None:
    try:
        if settings := SamSettings(file):
            return sam_model(settings)
    except InputError as error:
        way_out = f". To fit without this file, {how_to_choose(file.name)}."
        raise InputError(replace(p, message=p.message + way_out) for p in error.problems) from error
    findings.unused(
        file.name, "it is laid out as no release of SAM has it, so this is not SAM's fit"
    )
    return None

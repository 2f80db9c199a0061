"""Run a preparation tool on text, or on a file."""

from homewater.formats.files import File
from homewater.prepare import registry


def run(tool, *contents, **settings):
    files = [
        File(f"{n}.csv", one.encode()) if isinstance(one, str) else File(one.name, one.read_bytes())
        for n, one in enumerate(contents, 1)
    ]
    return registry.run(registry.TOOLS[tool], files, settings)


def column(result, name):
    return [row[name] for row in result.rows]

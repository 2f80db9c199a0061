"""The plotly package's JavaScript, made to start only the kinds of trace that figures use.

The bundle runs a module when it is first called for, and its last statement calls for every kind
of trace. Maps and 3D take most of its time to start.
"""

import re
from functools import cache
from importlib.resources import files

TRACE_TYPES = {"bar", "heatmap", "sankey"}  # and scatter, which is in Plotly's core

_REGISTERED = re.compile(r"(?<=\.register\(\[)(?:[\w$]+\(\),)+[\w$]+\(\)(?=\]\))")
_MODULE = re.compile(r"var ([\w$]+)=[\w$]+\(\([\w$]+,[\w$]+\)=>\{")
_ALIAS = re.compile(r'(?:"use strict";)?[\w$]+\.exports=([\w$]+)\(\)\}\)')
_TRACE_TYPE = re.compile(r'moduleType:"trace",name:"(\w+)"')


@cache
def plotly_script() -> str:
    whole = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    return _compiled_on_arrival(slimmed(whole))


def slimmed(script: str) -> str:
    """A bundle of another layout is returned as it is: slower to start, but whole."""
    lists = list(_REGISTERED.finditer(script))
    if len(lists) != 1:
        return script
    parts = _MODULE.split(script)
    modules = dict(zip(parts[1::2], parts[2::2], strict=True))
    calls = {_trace_type(modules, call[:-2]): call for call in lists[0][0].split(",")}
    if not calls.keys() >= TRACE_TYPES:
        return script
    kept = ",".join(call for name, call in calls.items() if name in TRACE_TYPES)
    return script[: lists[0].start()] + kept + script[lists[0].end() :]


def _compiled_on_arrival(script: str) -> str:
    """Browsers compile a function in brackets as it downloads. Otherwise they read it twice."""
    head, start, rest = script.partition("self : this, () => {\n")
    body, end, tail = rest.rpartition("\n}));")
    if not (start and end) or tail.strip():
        return script
    return f"{head}self : this, (() => {{\n{body}\n}})));"


def _trace_type(modules: dict[str, str], name: str) -> str | None:
    source = modules.get(name, "")
    if alias := _ALIAS.match(source):
        source = modules.get(alias[1], "")
    found = _TRACE_TYPE.search(source)
    return found[1] if found else None

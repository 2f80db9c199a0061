"""Jinja templates from the frontend package."""

import re
from importlib.resources import files
from pathlib import Path
from typing import Any

from fastapi import Request
from fastapi.responses import Response
from fastapi.templating import Jinja2Templates
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from homewater.api.assets import address_of
from homewater.charts.sparkline import sparkline
from homewater.charts.table import amount
from homewater.service.data.forms import as_text

FRONTEND = Path(str(files("homewater_frontend")))


def _with_code(text: str) -> Markup:
    """Help texts put names in backticks."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text))))


_environment = Environment(
    loader=FileSystemLoader(FRONTEND / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_environment.globals["static"] = address_of
_environment.filters |= {"with_code": _with_code, "as_text": as_text}
_environment.filters |= {"sparkline": sparkline, "amount": amount}
_templates = Jinja2Templates(env=_environment)


def compile_templates() -> None:
    for name in _environment.list_templates(filter_func=lambda name: not name.startswith("files/")):
        _environment.get_template(name)


def render(
    request: Request, template: str | list[str], status: int = 200, /, **context: Any
) -> Response:
    """Of several templates, the first that exists."""
    name = _environment.get_or_select_template(template).name or ""  # type: ignore[arg-type]
    actor = getattr(request.state, "actor", None)
    about = {
        "actor": actor,
        "is_analyst": bool(actor and actor.may("analyst")),
        "csrf_token": getattr(request.state, "csrf_token", None),
    }
    return _templates.TemplateResponse(request, name, about | context, status)

"""A figure: one or more panels, a caption, and the numbers behind it."""

import html
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, Field

from homewater.formats.writer import csv_text

Trace = dict[str, Any]

INK, MUTED, GRID = "#1d2b33", "#5b6b75", "#e6ebee"


class Marks(BaseModel):
    """What a reader must know about any result."""

    simulated: bool = Field(False, description="The data are simulated.")
    converged: bool = Field(True, description="When false, do not base advice on these numbers.")

    def file_name(self, stem: str) -> str:
        return "simulated-" * self.simulated + "not-converged-" * (not self.converged) + stem

    def caveat(self) -> str:
        notes = ["simulated data"] * self.simulated + ["not converged"] * (not self.converged)
        return ", ".join(notes)


class Panel(BaseModel):
    """`data` and `layout` go straight into Plotly."""

    title: str
    data: list[Trace]
    layout: dict[str, Any]


class Figure(BaseModel):
    name: str
    title: str
    caption: str
    panels: list[Panel]
    csv: str
    file_name: str = Field(description="For downloads, without an extension.")


@dataclass(frozen=True)
class Drawing:
    """A figure before it is named and marked."""

    caption: str
    panels: Sequence[Panel]
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]
    title: str = ""  # in place of the figure's usual one

    def finished(self, name: str, title: str, marks: Marks) -> Figure:
        caveat = marks.caveat()
        notes = [caveat] if caveat else []
        for one in self.panels if caveat else []:
            corner = {"xref": "paper", "yref": "paper", "x": 1, "y": 1, "yanchor": "bottom"}
            style = {"showarrow": False, "font": {"size": 11, "color": "#7a4f00"}}
            mark = {"name": "caveat", "text": caveat.capitalize(), **corner, **style}
            one.layout["annotations"] = [mark, *one.layout.get("annotations", [])]
            one.layout["margin"]["t"] += 8
        header = [*self.header, *["note"] * len(notes)]
        csv = csv_text(header, ([*row, *notes] for row in self.rows), digits=6)
        return Figure(
            name=name,
            title=self.title or title,
            caption=self.caption,
            panels=list(self.panels),
            csv=csv,
            file_name=marks.file_name(name),
        )


class Figures(BaseModel):
    figures: list[Figure]

    @classmethod
    def of(cls, marks: Marks, drawings: Mapping[tuple[str, str], Drawing]) -> "Figures":
        """From drawings by name and title. Those with no panels are left out."""
        return cls(
            figures=[one.finished(*names, marks) for names, one in drawings.items() if one.panels]
        )


def plain(text: str) -> str:
    """Plotly reads tags in labels; users' text must stay text."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def panel(
    title: str,
    traces: Iterable[Trace],
    y_title: str,
    x_title: str = "Year",
    *,
    x: dict[str, Any] | None = None,
    y: dict[str, Any] | None = None,
    **layout: Any,
) -> Panel:
    def axis(text: str) -> dict[str, Any]:
        return {
            "title": {"text": plain(text), "standoff": 8},
            "automargin": True,
            "gridcolor": GRID,
            "zeroline": False,
        }

    data = list(traces)
    has_legend = any(trace.get("showlegend") for trace in data)
    base = {
        "title": {
            "text": plain(title),
            "x": 0.01,
            "xanchor": "left",
            "y": 1,
            "yanchor": "top",
            "pad": {"t": 8},
            "font": {"size": 14, "weight": 600},
        },
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "height": 320 if has_legend else 250,
        # Room for the usual labels: a margin that has to grow makes Plotly draw twice.
        "margin": {"l": 62, "r": 12, "t": 36, "b": 46},
        "xaxis": axis(x_title) | {"showgrid": False, "linecolor": MUTED} | (x or {}),
        "yaxis": axis(y_title) | {"rangemode": "tozero"} | (y or {}),
        "showlegend": has_legend,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "tracegroupgap": 0,
            "font": {"size": 11},
        },
        "hovermode": "closest",
        "dragmode": False,
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
    }
    return Panel(title=title, data=data, layout=base | layout)

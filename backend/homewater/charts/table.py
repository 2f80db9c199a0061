"""A table for people to read: every cell is already text."""

from pydantic import BaseModel


class Table(BaseModel):
    title: str = ""
    header: list[str]
    rows: list[list[str]]
    note: str = ""


def amount(value: float) -> str:
    """Three significant figures, or a whole number."""
    return f"{value:,.0f}" if abs(value) >= 100 or not value else f"{value:#.3g}"


def interval(low: float, median: float, high: float) -> str:
    return f"{amount(median)} ({amount(low)}–{amount(high)})"


def percent(share: float) -> str:
    """A probability, never shown as certain."""
    if share < 0.001 or share > 0.99:
        return "<0.1%" if share < 0.5 else ">99%"
    return f"{share:.1%}" if share < 0.1 else f"{share:.0%}"


def change(share: float) -> str:
    return f"{share:+.1%}".replace("-", "−") if abs(share) >= 0.0005 else "0%"

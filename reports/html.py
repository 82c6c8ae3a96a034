"""Pages as HTML that needs no network and no script."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from .document import Link, Page

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["kind"] = lambda block: type(block).__name__


def render_html(
    page: Page, navigation: Sequence[Link], stamp: str, widths: Mapping[str, int]
) -> str:
    """One page, with the navigation that all of them share; figures are ``widths`` pixels wide."""
    return _TEMPLATES.get_template("page.html").render(
        page=page, navigation=navigation, stamp=stamp, widths=widths
    )

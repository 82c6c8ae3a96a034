"""Pages as HTML that needs no network, and that its script only adds to."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from itertools import chain, count
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from .document import Link, Page, Table, walk
from .pictures import Picture

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["kind"] = lambda block: type(block).__name__
_TEMPLATES.filters["identity"] = id


def table_files(page: Page) -> dict[str, Table]:
    """Return a page's tables, by the path of their files without a suffix."""
    folder, found = f"tables/{page.file.removesuffix('.html')}", dict[str, Table]()
    for table in (block for block in walk(page.blocks) if isinstance(block, Table)):
        endings = chain([""], (f"-{number}" for number in count(2)))
        paths = (f"{folder}/{table.name}{ending}" for ending in endings)
        found[next(path for path in paths if path not in found)] = table
    return found


def render_html(
    page: Page,
    navigation: Sequence[Link],
    stamp: str,
    pictures: Mapping[str, Picture],
    alone: bool = False,
) -> bytes:
    """Render one page in UTF-8, with the navigation that all of them share.

    One that stands ``alone`` has no files beside it, so its figures must be live.
    """
    pieces = _TEMPLATES.get_template("page.html").stream(
        page=page,
        navigation=navigation,
        stamp=stamp,
        pictures=pictures,
        alone=alone,
        files={id(table): path for path, table in table_files(page).items()},
        switches=max((len(p.live.switches) for p in pictures.values() if p.live), default=0),
    )
    # As one string, a page of many tests would take several times its size in memory.
    content = BytesIO()
    pieces.dump(content, encoding="utf-8")
    return content.getvalue()

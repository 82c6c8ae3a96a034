"""The whole report as one Markdown file."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING
from urllib.parse import quote

from . import document as doc
from .labels import Label

if TYPE_CHECKING:
    from .pictures import Picture

# Each figure, by its name.
Pictures = Mapping[str, "Picture"]


def escape(text: str) -> str:
    """Text that no Markdown reader takes for mark-up, HTML or mathematics."""
    text = re.sub(
        r"([\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", " ".join(text.splitlines())
    )
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def render_markdown(pages: Sequence[doc.Page], stamp: str, pictures: Pictures) -> str:
    """Write the pages one after another; links between them become links within the file."""
    parts = []
    for page in pages:
        parts += [_heading(doc.Heading(page.title, 1, page.file))]
        parts += [_block(block, pictures) for block in page.blocks]
    return "\n\n".join([*parts, escape(stamp)]) + "\n"


def table(block: doc.Table) -> str:
    """Return a pipe table."""
    rule = ["---:" if right else "---" for right in block.right]
    rows = [[*map(_line, block.header)], rule, *([*map(_line, row)] for row in block.rows)]
    text = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    title = f"**{escape(block.title)}**" if block.title else ""
    source = _line(doc.Link(block.source, block.source)) if block.source else ""
    notes = f"{_opening(' '.join(block.notes))} {source}".strip()
    return "\n\n".join(filter(None, [title, text, notes]))


def _line(part: doc.Line) -> str:
    match part:
        case str() | Label():
            return escape(str(part))
        case doc.Link(text, file, anchor):
            target = f"#{quote(anchor or file)}" if file.endswith(".html") else quote(file)
            return f"[{escape(text)}]({target})"
        case doc.Strong(text):
            return f"**{escape(text)}**"
        case doc.Shaded(text):
            return escape(text)
    return "".join(map(_line, part))


def _opening(part: doc.Line) -> str:
    """Escape a line that opens a block, where a leading mark would begin a list or a rule."""
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))", r"\1\\", _line(part).strip())


def _heading(block: doc.Heading) -> str:
    anchor = f'<a id="{quote(block.anchor)}"></a>\n\n' if block.anchor else ""
    return f"{anchor}{'#' * block.level} {escape(block.text)}"


def _block(block: doc.Block, pictures: Pictures) -> str:
    match block:
        case doc.Heading():
            return _heading(block)
        case doc.Paragraph(text, style):
            return ("> " if style == "alert" else "") + _opening(text)
        case doc.Bullets(items):
            return "\n".join(f"- {_opening(item)}" for item in items)
        case doc.Table():
            return table(block)
        case doc.Figure(name, _, caption):
            caption = " ".join([caption, *pictures[name].notes])
            path = f"figures/{quote(name)}.{pictures[name].shown_as}"
            return f"![{escape(name)}]({path})\n\n{_opening(caption)}"
        case doc.Equation(_, latex):
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", latex))])
            return f"{fence}math\n{latex}\n{fence}"
        case doc.Details(summary, blocks):
            return "\n\n".join([f"**{escape(summary)}**", *(_block(b, pictures) for b in blocks)])

"""Where a dataset's page is, and a test on it."""

from ..document import Link


def page_of(dataset: str) -> str:
    return f"data-{dataset}.html"


def anchor_of(dataset: str, part: str = "", test: str = "") -> str:
    """Return a heading's anchor.

    It names the dataset too, since the Markdown report has every page in one file.
    """
    return f"{dataset}/test/{test}" if test else f"{dataset}/{part}"


def link_to(dataset: str, part: str = "", test: str = "") -> Link:
    anchor = anchor_of(dataset, part, test) if part or test else ""
    return Link(test or dataset, page_of(dataset), anchor)

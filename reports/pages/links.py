"""Where a dataset's page is, and a test on it."""

from ...datasets.model import WallTest
from ...validation.report_results import has_a_section
from ..document import Link


def page_of(dataset: str) -> str:
    return f"data-{dataset}.html"


def anchor_of(dataset: str, part: str = "", test: str = "") -> str:
    """Return a heading's anchor.

    It names the dataset too, since the Markdown report has every page in one file.
    """
    return f"{dataset}/test/{test}" if test else f"{dataset}/{part}"


def link_to(dataset: str, part: str = "") -> Link:
    """Return a link to a dataset's page, or to a part of it."""
    return Link(dataset, page_of(dataset), anchor_of(dataset, part) if part else "")


def link_to_test(dataset: str, test: WallTest) -> Link:
    """Return a link to a test's own section, or else to the table of its dataset's tests."""
    anchor = anchor_of(dataset, "tests", test.id if has_a_section(test) else "")
    return Link(test.id, page_of(dataset), anchor)

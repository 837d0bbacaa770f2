"""A section of the manual stands between `<!-- NAME -->` and `<!-- end -->`, on just one page."""
import re
import sys
from pathlib import Path

from product import ROOT


def find(section: str) -> tuple[Path, re.Match[str]]:
    between = re.compile(f"<!-- {section} -->\n(.*?)<!-- end -->", re.DOTALL)
    found = [(page, match) for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")) for match in between.finditer(page.read_text())]
    if len(found) != 1:
        sys.exit(f"the manual has {len(found)} places for the section {section}")
    return found[0]


def fill(section: str, text: str) -> None:
    page, match = find(section)
    page.write_text(match.string[: match.start(1)] + text + match.string[match.end(1) :])


def cells(section: str) -> list[list[str]]:
    """Each line of its table."""
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in find(section)[1][1].splitlines() if line.startswith("|")]


def rows(section: str) -> list[list[str]]:
    return cells(section)[2:]

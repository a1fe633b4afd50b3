"""The examples in the README and the manual run as they are written."""

import json
import pkgutil
import re
import runpy
import shlex
import sys
from collections import Counter
from pathlib import Path

import pytest

import spatialsim
from spatialsim.cli.main import main
from tests.helpers import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: title=\"([^\"]+)\")?\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_examples_run(page, here, monkeypatch):
    """A block with a title is a file. Lines that begin with spatialsim are run, and so is Python.

    Commands marked bash or text are not run, and a file marked TOML is not loaded as a scenario.
    """
    names = {}
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        assert title or language != "toml", "a scenario in the docs needs a title, so that it is checked"
        if title:
            Path(title).write_text(text, encoding="utf-8")
        if language == "toml":
            assert spatialsim.load(title).name == Path(title).stem
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "sh":
            for line in re.findall(r"^spatialsim .*", text, re.MULTILINE):
                monkeypatch.setattr(sys, "argv", shlex.split(line, comments=True))
                with pytest.raises(SystemExit) as stop:
                    main()
                assert stop.value.code == 0, line


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them: a heading in lower case, without punctuation, and numbered if it is a repeat."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    slugs = Counter(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)
    return {f"{slug}-{repeat}" if repeat else slug for slug, count in slugs.items() for repeat in range(count)}


def links(page):
    return re.findall(r"\]\(([^):]+)\)", prose(page))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    """A link to #spatialsim.NAME leads to that name's docstring on the site, so the name must exist."""

    def leads_somewhere(link):
        if link.startswith("#spatialsim."):
            return pkgutil.resolve_name(link[1:]) is not None
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        return target.exists() and (not anchor or anchor in anchors(target))

    assert [link for link in links(page) if not leads_somewhere(link)] == []


def test_the_index_lists_every_page():
    listed = {DOCS / link for link in ["index.md", *links(DOCS / "index.md")]}
    assert set(DOCS.rglob("*.md")) - listed == set()


def test_the_tutorial_is_stored_without_outputs():
    """`make docs` runs it, and shows what it gives."""
    cells = json.loads((DOCS / "tutorial.ipynb").read_text("utf-8"))["cells"]
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)


def test_the_reference_is_the_schemas():
    written = runpy.run_path(str(DOCS / "make_reference.py"))["page"]()
    assert (DOCS / "reference" / "settings.md").read_text("utf-8") == written, "run python docs/make_reference.py"

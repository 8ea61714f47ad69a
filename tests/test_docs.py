import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest

from uq.study.loading import load_study
from uq.study.spellings import OLDER_KEYS, translate

ROOT = Path(__file__).parents[1]
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("studies/*/README.md")])
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def test_the_reference_is_that_of_the_schema():
    generated = runpy.run_path(str(ROOT / "docs" / "reference.py"))["page"]()
    assert (ROOT / "docs" / "study-file.md").read_text("utf-8") == generated, "Run `make reference`."
    assert not re.search(r"\|  \|$", generated, re.MULTILINE), "A key has no docstring."


def test_the_page_of_warnings_is_that_of_their_codes():
    generated = runpy.run_path(str(ROOT / "docs" / "reference.py"))["warnings_page"]()
    assert (ROOT / "docs" / "warnings.md").read_text("utf-8") == generated, "Run `make reference`."


def test_every_older_spelling_is_on_its_page():
    text = (ROOT / "docs" / "older-spellings.md").read_text("utf-8")
    assert [key for key in OLDER_KEYS if key not in text] == []


@pytest.mark.parametrize(
    "study", sorted(ROOT.glob("studies/*/study.toml")), ids=lambda path: path.parent.name
)
def test_bundled_studies_use_the_current_spelling(study):
    assert_current(tomllib.loads(study.read_text("utf-8")))


def assert_current(study):
    assert not translate(study).names.moved and not translate(study).names.tables


@each_page
def test_examples_run(page, tmp_path, monkeypatch, cli, no_figures):
    """Python runs, TOML is held against the schema, and each `uq` line of a console block must succeed."""
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in re.findall(
        r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL
    ):
        if language == "python":
            exec(code, names)
        elif language == "toml":
            load_study({"format": 1} | tomllib.loads(code))
            if page.name != "older-spellings.md":
                assert_current(tomllib.loads(code))
        elif language == "console":
            for line in re.findall(r"^uq (.*)", code, re.MULTILINE):
                status, _, message = cli(*shlex.split(line, comments=True))
                assert status == 0, message


@each_page
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target

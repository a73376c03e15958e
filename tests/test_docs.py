"""Run every example in the README and the manual."""

import doctest
import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S)


def matches(expected, printed):
    return doctest.OutputChecker().check_output(expected, printed, FLAGS)


@pytest.fixture(params=PAGES, ids=lambda page: page.name)
def page(request, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    monkeypatch.chdir(tmp_path)
    return request.param


def test_commands_print_what_the_page_shows(page, run):
    for block in blocks(page, "console"):
        for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
            line, _, expected = example.partition("\n")
            program, _, arguments = line.partition(" ")
            if program == "cat":
                printed = Path(arguments).read_text("utf-8")
            else:
                assert program == "exactcap"
                printed = "".join(run(arguments)[1:])
            assert matches(expected, printed), f"{line}\n{printed}"


def test_python_examples(page):
    text = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(examples).failed == 0


def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


def test_the_first_command_of_the_readme(run):
    command, shown = blocks(PAGES[0], "sh")[0], blocks(PAGES[0], "text")[0]
    status, printed, _ = run(command.partition("bin/exactcap ")[2])
    assert status == 0 and matches(shown, printed)

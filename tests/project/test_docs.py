"""The docs' examples run, their links lead somewhere, and the references are complete."""

import re
from argparse import SUPPRESS

import pytest
from documents import BLOCK, run_examples
from support import ROOT

import pbproof
from pbproof.tools.cli.app import COMMANDS, command_parser

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
WITH_EXAMPLES = [page for page in PAGES if re.search("```(console|python)", page.read_text())]


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text()))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    assert run_examples(page, tmp_path)


@pytest.mark.parametrize("example", ["$ echo 4\n5\n", "$ false\n", "$ true  # exit status 1\n"])
def test_wrong_example_is_noticed(example, tmp_path):
    (tmp_path / "page.md").write_text(f"```console\n{example}```\n")
    with pytest.raises(AssertionError):
        run_examples(tmp_path / "page.md", tmp_path)


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    broken = []
    for page in PAGES:
        for path, anchor in links(page):
            target = page.parent / (path or page.name)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []
    assert set(PAGES[1:]) - {ROOT / path for path, _ in links(PAGES[0])} == set()


def test_reference_has_exactly_the_options_of_each_command():
    _, *sections = re.split(
        r"^## ", (DOCS / "reference/commands.md").read_text(), flags=re.MULTILINE
    )
    documented = {
        section.split()[0]: set(re.findall(r"^\| (?:`-\w`, )?`(--[\w-]+)", section, re.MULTILINE))
        for section in sections
    }
    assert documented == {
        name: {
            option
            for action in command_parser(name)._actions[1:]
            for option in action.option_strings
            if option.startswith("--") and action.help != SUPPRESS
        }
        for name in COMMANDS
    }


def test_reference_has_every_public_name():
    mentioned = re.findall(r"`(\w+)[`(]", (DOCS / "reference/api.md").read_text())
    assert set(pbproof.__all__) - set(mentioned) == set()


def test_the_guide_quotes_the_example():
    quoted = (
        body for _, kind, body in BLOCK.findall((DOCS / "guide.md").read_text()) if kind == "text"
    )
    example = (ROOT / "examples" / "fleet.lp").read_text().splitlines()
    assert set("".join(quoted).splitlines()) <= set(example)

"""The examples in the manual, the docstrings and the notebooks all run."""

import doctest
import re
import shlex
from importlib import import_module
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import incrse
from incrse.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "sample_data" / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.fixture
def scratch_folder(tmp_path, monkeypatch):
    (tmp_path / "sample_data").symlink_to(ROOT / "sample_data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name)
def test_python_examples_print_what_they_say(page, scratch_folder):
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples).failed == 0


def test_commands_in_the_manual_succeed(scratch_folder):
    """Those in `sh` blocks, that is. The app, and the runs at the paper's size, are in `text` blocks."""
    lines = [line for page in PAGES for block in blocks(page, "sh") for line in block.splitlines()]
    lines += re.findall(r"`(incrse run .*?)`", PAGES[1].read_text())
    commands = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("incrse ")]
    assert len(commands) > 10
    for command in commands:
        assert main(command) == 0, command


def test_docstring_examples():
    results = [doctest.testmod(import_module(f"incrse.{home}")) for home in set(incrse._HOMES.values())]
    assert sum(result.attempted for result in results) > 10
    assert not any(result.failed for result in results)


def test_the_manual_names_all_that_is_public():
    library = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    names = [*incrse.__all__, *incrse.charts.__all__, *incrse.evolution.__all__, *incrse.experiments.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", library)] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_lead_to_files_and_headings():
    for page in [*PAGES, *ROOT.glob("notebooks/*.ipynb")]:
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name} links to {file}"
            assert not anchor or anchor in anchors(target), f"{page.name} links to {file}#{anchor}"


def test_the_architecture_names_files_that_exist():
    text = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    paths = set(re.findall(r"`(\w+/[\w./]*)`", text))
    assert len(paths) > 30
    assert [path for path in paths if not (ROOT / path).exists() and not (ROOT / "incrse" / path).exists()] == []


def test_notebooks_are_stored_without_outputs_and_run():
    """They share a kernel, which takes longer to start than they do to run, and forgets all names between them."""
    frames = {"tour": ["incrse player"], "your_own_data": ["pyvis network", "incrse debugger"]}
    cells = {name: nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4).cells for name in frames}
    both = nbformat.v4.new_notebook()
    for own in cells.values():
        assert not any(cell.get("outputs") for cell in own)
        both.cells += [*own, nbformat.v4.new_code_cell("%reset -f")]
    NotebookClient(both, timeout=300, resources={"metadata": {"path": ROOT / "notebooks"}}).execute()
    for name, own in cells.items():
        shown = [output.get("data", {}) for cell in own for output in cell.get("outputs", ())]
        pages = "".join(data.get("text/html", "") for data in shown)
        assert re.findall('<iframe title="(.*?)"', pages) == frames[name]
        assert pages.count('<div class="incrse-summary') >= 1
        has_widget = any("application/vnd.jupyter.widget-view+json" in data for data in shown)
        assert has_widget == (name == "your_own_data")

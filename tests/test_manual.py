"""The manual and the notebooks say what the code does."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

from racahpy.cli import main

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text_of(path):
    return path.read_text(encoding="utf-8")


def test_the_reference_is_current():
    page = runpy.run_path(str(ROOT / ".dev/reference.py"))["page"]()
    assert text_of(ROOT / "docs/reference.md") == page, "run .dev/reference.py"


def test_links_lead_somewhere_and_the_readme_to_every_page():
    targets = {x: re.findall(r"\]\(([\w./-]+\.(?:md|ipynb))[#)]", text_of(x)) for x in PAGES}
    assert [x for page, own in targets.items() for x in own if not (page.parent / x).exists()] == []
    assert {ROOT / x for x in targets[PAGES[0]]} >= set(PAGES[1:])


def test_every_limit_is_listed_with_its_default():
    source = "".join(map(text_of, ROOT.glob("racahpy/**/*.py")))
    defaults = dict(re.findall(r'Limit\("(\w+)", ([\d_]*)', source))
    listed = dict(re.findall(r"\| `(\w+)` \| ([\d,]*)", text_of(ROOT / "docs/limits.md")))
    assert {x: y.replace("_", "") for x, y in defaults.items()} == {
        x: y.replace(",", "") for x, y in listed.items()
    }


def test_shell_examples(capsys):
    blocks = re.findall(r"```console\n(.*?)```", "".join(map(text_of, PAGES)), re.S)
    examples = [x.split("\n", 1) for block in blocks for x in block.split("$ racahpy ")[1:]]
    assert examples
    for command, output in examples:
        assert main(shlex.split(command)) == 0
        assert capsys.readouterr().out == output


def test_importing_loads_nothing_heavy():
    heavy = "{'numpy', 'scipy', 'matplotlib', 'tqdm', 'racahpy.so5'}"
    code = f"import sys, racahpy; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def plain_outputs(notebook):
    outputs = (x for cell in notebook.cells for x in cell.get("outputs", ()))
    return [(x.output_type, x.get("name"), x.get("data", {}).get("text/latex")) for x in outputs]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda x: x.stem)
def test_notebooks_run_and_give_their_stored_formulas(path, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(path, as_version=4)
    stored = plain_outputs(notebook)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=120, coalesce_streams=True)
    assert plain_outputs(notebook) == stored != []
    assert path.stat().st_size < 300_000

import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("name", ["make_reference.py", "make_published.py", "make_methods.py"])
def test_the_written_pages_are_up_to_date(name):
    script = runpy.run_path(str(ROOT / "docs" / name))
    assert script["PAGE"].read_text("utf-8") == script["page"](), "run make docs"


def test_links_and_pictures_lead_to_files():
    links = [
        page.parent / target
        for page in (*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"))
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    ]
    assert len(links) > 30
    assert [link for link in links if not link.exists()] == []


def test_every_flag_is_explained():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "hydrogis").rglob("*.py"))
    raised = set(re.findall(r'(?:Doubts\(\s*|doubts(?:\[index\])?\[")(\w+)(?:=|"\] =)', source))
    explained = re.findall(
        r"^\| `(\w+)` \| (?:ok|check|failed) ", (ROOT / "docs" / "data.md").read_text("utf-8"), re.MULTILINE
    )
    assert raised == set(explained)


def test_the_readmes_python_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)[1])
    assert "C-001" in capsys.readouterr().out

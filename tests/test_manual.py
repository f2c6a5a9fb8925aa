"""The site's build, on a small repository with the real settings. `make docs` builds the manual."""

import re
import runpy
from pathlib import Path

import pytest

import aosconf
from aosconf import plugin

ROOT = Path(__file__).parent.parent
HOME = """\
# Home

[A study](results/new/README.md#table-x-5-of-α), its [folder](results/new), and [code](src).

| formula | value |
| --- | --- |
| `a \\| b` | A[i][j] |

```sh long
echo '[kept](as/written.py)'
```
"""
FILES = {
    "README.md": HOME,
    "docs/site.css": "",
    "docs/unlisted.md": "# Unlisted\n",
    "results/new/README.md": "# Study\n\n## Table X: 5% of α\n\n![A figure](figure.png)\n",
    "results/new/figure.png": "",
    "src/mine.py": "def search(): ...\n",
}


@pytest.fixture
def build(tmp_path):
    pytest.importorskip("zensical", reason="needs the extra `docs`")
    nav = "nav: [README.md, docs/*.md, results/*/README.md]\n"
    settings = re.sub(r"nav:\n(  .*\n)+", nav, (ROOT / "mkdocs.yml").read_text(encoding="utf-8"))

    def build(more=""):
        for name, text in (FILES | {"mkdocs.yml": settings, "README.md": HOME + more}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        return runpy.run_path(str(ROOT / "tools/manual.py"))["build"](tmp_path)

    return build


@pytest.mark.slow
def test_pages_written_for_the_repository_work_in_the_site(build, tmp_path):
    assert build() == 0
    site = tmp_path / "build/site"
    home = (site / "index.html").read_text(encoding="utf-8")
    assert "<td><code>a | b</code></td>\n<td>A[i][j]</td>" in home
    assert "[kept](as/written.py)" in home
    assert "sh long" not in home
    assert "docs/unlisted.html" in home
    assert (site / "results/new/figure.png").exists()
    assert 'href="src/mine.py.html"' in (site / "src.html").read_text(encoding="utf-8")
    assert ">search<" in (site / "src/mine.py.html").read_text(encoding="utf-8")
    assert re.findall(r'<(?:script|link|img)\b[^>]*"(?:https?:)?//[^>]*>', home) == []


@pytest.mark.slow
@pytest.mark.parametrize("mistake", ["[a](docs/unlisted.md#gone)", "<!-- ::: aosconf.gone -->"])
def test_a_broken_anchor_or_name_fails_the_build(build, mistake):
    assert build(f"\n{mistake}\n") != 0


def test_a_link_to_a_missing_file_fails_the_build(build):
    with pytest.raises(SystemExit, match=r"README\.md links to src/gone\.py"):
        build("\n[a](src/gone.py)\n")


def test_the_api_reference_has_every_public_name():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    shown = {name.rpartition(".")[2] for name in re.findall(r"^<!-- ::: (\S+)", page, re.MULTILINE)}
    assert {*aosconf.__all__, *plugin.__all__} - shown == set()


def test_the_navigation_names_only_pages_that_exist():
    listed = re.findall(r": (\S+\.md)$", (ROOT / "mkdocs.yml").read_text(encoding="utf-8"), re.M)
    assert listed
    assert [page for page in listed if not (ROOT / page).exists()] == []

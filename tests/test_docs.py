"""Runs the commands and examples in the docs, except those fenced as `long`."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("results/**/*.md")])
_BLOCK = re.compile(r"^```(.*)\n((?:.*\n)*?)```$", re.MULTILINE)
_RUNNERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}
_NOT_RUN = {"sh long", "python long", "python excerpt", "text", "toml", "json", "r"}


def name_of(page):
    return str(page.relative_to(ROOT))


def blocks(page):
    return _BLOCK.findall(page.read_text(encoding="utf-8"))


@pytest.mark.compiled
@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if _RUNNERS.keys() & dict(blocks(page))], ids=name_of
)
def test_the_commands_run(page, tmp_path):
    for folder in ("scenarios", "targets"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for language, code in blocks(page):
        if "Rscript" in code and not shutil.which("Rscript") and not os.environ.get("CI"):
            pytest.skip("needs R and irace")
        if language in _RUNNERS:
            done = subprocess.run(
                [*_RUNNERS[language], code],
                cwd=tmp_path,
                env=os.environ | {"PATH": path},
                capture_output=True,
                text=True,
            )
            assert done.returncode == 0, f"{code}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_blocks_are_labelled_and_links_lead_somewhere(page):
    assert {language for language, _ in blocks(page)} <= _RUNNERS.keys() | _NOT_RUN
    prose = _BLOCK.sub("", page.read_text(encoding="utf-8"))
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose):
        file, _, anchor = link.partition("#")
        linked = page.parent / file if file else page
        assert linked.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_reference_matches_the_declarations():
    reference = runpy.run_path(str(ROOT / "tools/generate.py"))["reference"]()
    stored = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert stored == reference, "run `make generated`"

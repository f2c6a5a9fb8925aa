"""Builds the manual as a site in build/site, and fails on a broken link or anchor.

The pages are written to be read in the repository, where they link to the README, to results/ and
to source files. Zensical wants everything in one folder, and in its own dialect of Markdown. So the
pages and all that they link to are first gathered in build/pages, in the repository's layout.
"""

import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
STYLE = "docs/site.css"
PAGES = ("README.md", "docs/*.md", "results/*/README.md")
# A browser would download these files, so each is shown on a page of its own.
LANGUAGES = {".py": "python", ".toml": "toml", ".R": "r", ".yml": "yaml", "": "text"}

# What the site needs written differently from GitHub.
_DIFFERENCES = re.compile(
    r"""
      ^```(?P<language>\w*).*\n (?P<block>(?:.*\n)*?) ```$
    | (?P<code>`[^`]+`)
    | ^<!--\ (?P<docstring>:::(?s:.*?))\s*-->$
    | \]\( (?P<link>(?!\w+:)[^)\#\s]+)
    | \]\[
    """,
    re.MULTILINE | re.VERBOSE,
)


@dataclass(frozen=True)
class Gathering:
    """Copies pages from the repository `root` to the folder `out`, with all that they link to."""

    root: Path
    out: Path

    def add_page(self, page: Path) -> None:
        text = page.read_text(encoding="utf-8")
        self._write(page, _DIFFERENCES.sub(lambda found: self._translate(found, page), text))

    def add_file(self, path: Path) -> None:
        shutil.copyfile(path, self._place(path))

    def _translate(self, found: re.Match[str], page: Path) -> str:
        match found.lastgroup:
            case "block":  # without the words `long` and `excerpt`, which are for the tests
                return f"```{found['language']}\n{found['block']}```"
            case "code":  # only GitHub needs a bar escaped in a table's code
                return found["code"].replace(r"\|", "|")
            case "docstring":  # a line for mkdocstrings, which the comment hides from GitHub
                return found["docstring"]
            case "link":
                return f"]({self._follow(found['link'], page)}"
            case _:  # as in A[i][j], which is no reference to j
                return r"]\["

    def _follow(self, link: str, page: Path) -> str:
        """Add what a link leads to, and return the link that leads there in the site."""
        path = (page.parent / link).resolve()
        if not (path.exists() and path.is_relative_to(self.root)):
            sys.exit(f"{page.relative_to(self.root)} links to {link}, which does not exist.")
        if (path / "README.md").exists():
            return f"{link.rstrip('/')}/README.md"
        if path.is_dir():
            body = self._listing(path)
        elif path.suffix in LANGUAGES:
            body = f"````{LANGUAGES[path.suffix]}\n{path.read_text(encoding='utf-8')}\n````\n"
        else:
            if path.suffix != ".md":
                self.add_file(path)
            return link
        head = f"---\nsearch:\n  exclude: true\n---\n\n# `{path.relative_to(self.root)}`\n\n"
        self._write(path.with_name(f"{path.name}.md"), head + body)
        return f"{link.rstrip('/')}.md"

    def _listing(self, folder: Path) -> str:
        names = sorted(path.name for path in folder.iterdir() if path.name[0] not in "._")
        links = (self._follow(f"{folder.name}/{name}", page=folder) for name in names)
        return "".join(f"- [`{name}`]({link})\n" for name, link in zip(names, links, strict=True))

    def _write(self, page: Path, text: str) -> None:
        self._place(page).write_text(text, encoding="utf-8")

    def _place(self, path: Path) -> Path:
        place = self.out / path.relative_to(self.root)
        place.parent.mkdir(parents=True, exist_ok=True)
        return place


def build(root: Path) -> int:
    """Build the site of a repository, and return Zensical's exit status."""
    gathering = Gathering(root, root / "build/pages")
    shutil.rmtree(gathering.out, ignore_errors=True)
    gathering.add_file(root / STYLE)
    for pattern in PAGES:
        for page in root.glob(pattern):
            gathering.add_page(page)
    command = [sys.executable, "-m", "zensical", "build", "--strict", "--clean"]
    return subprocess.run(command, cwd=root).returncode


if __name__ == "__main__":
    sys.exit(build(ROOT))

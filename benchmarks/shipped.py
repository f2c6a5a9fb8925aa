"""A shipped scenario as a campaign of any size, for the scripts that print a paper's tables."""

import argparse
import tomllib
from pathlib import Path
from typing import Any

import aosconf
from aosconf.analysis.campaign import Campaign
from aosconf.campaign.scenario.finding import find_scenario


def new_parser(doc: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=doc, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--out", type=Path, default=Path("campaigns"), help="keeps the runs, so that it can resume"
    )
    parser.add_argument("--workers", type=int, help="by default, one for each core")
    return parser


def scenario(name: str) -> dict[str, Any]:
    """Its keys, with the path of each instance that is shipped beside it."""
    path = find_scenario(name)
    keys = tomllib.loads(path.read_text(encoding="utf-8"))
    beside = {test: path.parent / test for test in keys["test"]}
    return keys | {"test": [str(file) if file.exists() else test for test, file in beside.items()]}


def campaign(name: str, options: argparse.Namespace, part: str = "", **changes: Any) -> Campaign:
    """Run or resume it, with those `changes` that are not None. `part` ends its folder's name."""
    keys = scenario(name) | {key: value for key, value in changes.items() if value is not None}
    return aosconf.tune(keys, out=options.out / (name + part), workers=options.workers)


def print_table(header: list[str], rows: list[list[object]]) -> None:
    """In Markdown."""
    for cells in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, cells)), "|")
    print(flush=True)

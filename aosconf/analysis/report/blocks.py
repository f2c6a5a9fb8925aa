"""What a section of the report is made from, and what it is made of. All text is plain text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from aosconf.analysis.report.styles import Style
from aosconf.analysis.study import Study
from aosconf.analysis.verdict import Verdict
from aosconf.analysis.verdict.wording import Answer


@dataclass(frozen=True)
class Context:
    study: Study
    verdict: Verdict
    styles: dict[str, Style]  # of the arms that figures show, in the study's order

    def featured(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[table["arm"].isin(self.styles)]

    def file_name(self, prefix: str, arm: str) -> str:
        """A name of its own for a file about one arm, whatever the arm is called."""
        words = re.findall(r"[a-z0-9]+", arm.lower()[:40])
        return "-".join([prefix, str(self.study.arms.index.get_loc(arm) + 1), *words])


@dataclass(frozen=True)
class Lead:
    answer: Answer
    cautions: list[str]


@dataclass(frozen=True)
class Cards:
    answers: list[Answer]


@dataclass(frozen=True)
class Chart:
    name: str  # of its files
    title: str
    caption: str
    figure: Figure


class Cell(NamedTuple):
    text: str
    bold: bool = False
    note: str = ""  # in small print
    badge: str = ""  # a knob's answer, which gives the cell its colour


Row = Sequence[str | Cell]


@dataclass(frozen=True)
class Table:
    name: str  # of its files
    title: str
    caption: str
    data: pd.DataFrame  # in full precision, for the CSV file
    header: list[str]
    rows: Sequence[Row]  # as the page and LaTeX show them
    labels: int = 1  # the first columns, which hold text and not numbers
    folded: bool = False  # until the reader opens it
    is_key: bool = False  # shown large, and on a narrow screen as a card for each row

    @property
    def cells(self) -> list[list[Cell]]:
        return [[c if isinstance(c, Cell) else Cell(c) for c in row] for row in self.rows]


@dataclass(frozen=True)
class Listing:
    title: str
    text: str


Block = str | Lead | Cards | Chart | Table | Listing  # a string is a paragraph

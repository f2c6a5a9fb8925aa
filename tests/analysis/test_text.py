"""Users' text stays text, and numbers read well."""

import csv
import math

import pandas as pd
import pytest

from aosconf.analysis import formatting
from aosconf.analysis.csvfile import as_csv
from aosconf.analysis.report.blocks import Cell, Table
from aosconf.analysis.report.latex import escaped, latex_table


def test_a_csv_file_holds_no_formula_but_keeps_its_numbers(tmp_path):
    texts = ["=1+1", "+a", "-a", "@a", "\t=a", "a\r=b", 'a,"b"', -1.5]
    (tmp_path / "table.csv").write_bytes(as_csv(pd.DataFrame({"=name": texts, "cost": -0.1})))
    with (tmp_path / "table.csv").open(newline="") as file:
        names, costs = zip(*csv.reader(file), strict=True)
    assert names == ("'=name", "'=1+1", "'+a", "'-a", "'@a", "'\t=a", "a\r=b", 'a,"b"', "-1.5")
    assert set(costs[1:]) == {"-0.1"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("$a_b$ & 5% #1", r"\$a\_b\$ \& 5\% \#1"),
        ("^^5c\n\n~", r"\textasciicircum{}\textasciicircum{}5c  \textasciitilde{}"),
        ("[1cm]*", "{[}1cm]{*}"),
        ("10⁻⁸ −∞", r"10$^{-8}$ $-$$\infty$"),
    ],
)
def test_latex_is_escaped(text, expected):
    assert escaped(text) == expected


def test_a_latex_table_has_its_bold_cells_and_notes():
    table = Table("t", "T", "", pd.DataFrame(), ["Arm", "aRT"], [["a", Cell("7", True, "1/2")]])
    lines = latex_table(table).splitlines()
    assert lines[1] == r"\begin{tabular}{lr}"
    assert lines[5] == r"a & \textbf{7} {\scriptsize 1/2} \\"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-0.0, "0"),
        (-0.12345, "−0.123"),
        (999.7, "1,000"),
        (123456.7, "123,457"),
        (2.5e9, "2.5e9"),
        (1e-8, "1e−8"),
        (math.inf, "∞"),
        (math.nan, "–"),
    ],
)
def test_numbers(value, text):
    assert formatting.number(value) == text


def test_close_costs_get_the_digits_that_tell_them_apart():
    costs = [-0.9876512, -0.9876534]
    shown = {formatting.number(cost, formatting.digits_to_tell_apart(costs)) for cost in costs}
    assert shown == {"−0.9876512", "−0.9876534"}

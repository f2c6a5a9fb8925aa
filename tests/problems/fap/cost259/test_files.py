import re

import pytest

from aosconf.core.errors import InputError
from aosconf.problems.fap.cost259.plans import plan_text, read_plan
from tests.problems.fap.cost259.support import CHANNELS, COST, PLAN, SCENARIO, scen


def changed(text, old, new):
    assert text.count(old) == 1
    return text.replace(old, new)


def plan_from(folder, text, scenario=SCENARIO):
    (folder / "a.ass").write_text(text)
    return read_plan(scen(folder, scenario).scenario, folder / "a.ass")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (SCENARIO, "utf-8-sig"),
        (SCENARIO.replace("\n", "\r\n\r\n").replace("  ", "\t"), "utf-16"),
        ("Our network; saved in 1999\n" + SCENARIO.replace("A string", "Für"), "cp1252"),
        (SCENARIO.lower().replace("mill", "|the mill|"), "utf-8"),
        (SCENARIO.replace("; }", "}").replace(" {", "{").replace(" (", "("), "utf-8"),
        (SCENARIO.replace("0.5 0.25", "5e-1 # same; } adjacent:\n .25"), "utf-8"),
    ],
    ids=["mark", "windows", "title", "lower case", "terse", "comment"],
)
def test_a_scenario_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    problem = scen(tmp_path, text, encoding)
    assert (problem.cost(CHANNELS), problem.validity(CHANNELS).broken) == (COST, 0)
    assert problem.validity([1, 7, 2, 3, 8]).violations[0]["constraint"] == "co-site"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("TYPE SCENARIO", "TYPE ASSIGNMENT", "line 1: expected `TYPE SCENARIO`"),
        ("VERSION 1.0", "VERSION 2.0", "only version 1"),
        ("#.|", "#.", "line 4: a string that starts with `|` is never closed"),
        (
            "village;\n  ANNOTATION |A string; it may hold { and #.|;",
            "x",
            "missing before SPECTRUM",
        ),
        ("GLOBALLY", "GLOBALY", "line 6: GLOBALY_BLOCKED_CHANNELS is unknown. Did you mean"),
        ("(1, 9)", "(9, 1)", "line 5: the spectrum must have from 1 to 4096 channels"),
        ("(1, 9)", "(5, 5)", "every channel is blocked in cell 7"),
        ("CO_SITE_SEPARATION 2;", "", "line 2: add CO_SITE_SEPARATION"),
        ("2 1 2 1", "2 1", "line 9: expected `HANDOVER_SEPARATION separation separation sep"),
        ("ABSOLUTE", "ERLANG", "line 11: only `DEMAND_MODEL ABSOLUTE` is known"),
        ("Church; 1; 2;", "Church; 2;", "line 16: a cell must start with `site; sector; demand;`"),
        ("Church; 1; 2;", "Church; 1; 2.5;", "line 16: the demand must be a whole number"),
        ("LOC (3, 5);", "LOC (3, 5) LBC 2;", "line 14: expected `LOC (x, y);`"),
        ("LBC 8 9;", "LBC 8; LBC 9;", "line 15: LBC is given twice"),
        ("LBC 8 9; }", "LBC 8 9;", "line 16: `3 {` of line 15 is not closed yet"),
        ("}\nCELL_REL", "CELL_REL", "line 17: `CELLS {` of line 13 is not closed yet"),
        ("12 { Church", "7 { Church", "line 16: cell 7 is given twice"),
        ("3 12 {", "3 13 {", "line 21: CELLS, above, has no cell 13"),
        ("3 12 {", "3 3 {", "line 21: a cell is related to itself"),
        ("3 12 {", "7 12 {", "line 21: the relation 7 12 is given twice"),
        ("3 12 {", "3 12", "line 21: a `{` is missing"),
        ("0.5 0.25", "0,5", "line 19: a rating must be a number such as 12.5, not '0,5'"),
        ("0.5 0.25", "-0.5", "line 19: a rating must be from 0"),
        ("H 1; DA", "H 1; UT", "line 19: only H, S and DA are known"),
        ("0.03125; }\n}", "0.03", "line 21: `3 12 {` is never closed. Is the file cut short?"),
        (SCENARIO[SCENARIO.index("CELL_REL") :], "", "has no section CELL_RELATIONS"),
    ],
)
def test_a_mistake_in_a_scenario_is_named_with_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        scen(tmp_path, changed(SCENARIO, old, new))


def test_a_site_whose_name_cannot_be_decoded_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 14: a name is not valid UTF-8"):
        scen(tmp_path, SCENARIO.replace("Mill", "Mühle"), "cp1252")


def test_a_plan_is_read_in_the_order_of_the_scenario(tmp_path):
    assert plan_from(tmp_path, PLAN) == CHANNELS


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ASSIGNMENT", "SCENARIO", "line 1: expected `TYPE ASSIGNMENT`"),
        ("3 { ( 4, +); }", "", "has no channels for cell 3"),
        ("3 { (", "4 { (", "line 6: a.scen has no cell 4"),
        ("3 { (", "7 { (", "line 6: cell 7 is given twice"),
        (" (7,+)", "", "line 5: the demand of cell 7 is 2, but it has 1"),
        ("(1,+) (7,+)", "(1, 7)", "line 5: a channel's flag must be + or 0, not '7'"),
        ("(1,+) (7,+)", "1 7", "line 5: expected `(channel, flag)`"),
    ],
)
def test_a_mistake_in_a_plan_is_named_with_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        plan_from(tmp_path, changed(PLAN, old, new))


def test_a_plan_for_another_scenario_gets_a_warning(tmp_path, caplog):
    plan_from(tmp_path, changed(PLAN, "village", "town"))
    assert "was made for town, not village" in caplog.text


def test_a_written_plan_reads_back_with_odd_names_and_a_cell_without_demand(tmp_path):
    text = changed(SCENARIO, "CELLS {", "CELLS { |#1;| { Hill; 1; 0; }").replace("village", "|a}|")
    written = plan_text(scen(tmp_path, text).scenario, CHANNELS, COST, broken=0)
    assert plan_from(tmp_path, written, text) == CHANNELS
    assert "\n  7 { (1, +) (7, +); }\n" in written

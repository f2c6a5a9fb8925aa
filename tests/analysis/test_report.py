import html
import json
import os
import re
import shutil
import subprocess
from fnmatch import fnmatch

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import TABLEAU_COLORS, to_hex, to_rgb
from scipy.spatial.distance import pdist

from aosconf import InputError
from aosconf.analysis.campaign import empty_table
from aosconf.analysis.report import drawing, write_report
from aosconf.analysis.report.files import PATTERNS
from aosconf.analysis.report.styles import COLOURS, MOST_ARMS
from aosconf.analysis.targets import gap_references
from tests.analysis.made_up import bbob_runs, campaign, costs_table, discrete_runs, gain, with_knob
from tests.analysis.simulated import Study, World

pytestmark = pytest.mark.filterwarnings("error")

HOSTILE = {
    "<script>console.error('ran')</script>": "static",
    '=HYPERLINK("x")&\'><img src=x>': "online",
    r"_$\frac{$ 100% ../../日本": "random",
}
CHROMIUM_FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update --enable-logging=stderr""".split()  # noqa: SIM905
PROBE = """<script>addEventListener("load", () => console.log("probe", JSON.stringify({
    widths: [...document.images].map(image => image.naturalWidth),
    overflow: document.documentElement.scrollWidth - innerWidth,
    scripts: document.scripts.length})))</script>"""


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    """The page of a bbob campaign with hostile names, and the colours of its figures' legends."""
    folder, legends, render = tmp_path_factory.mktemp("report"), [], drawing.render

    def spy(figure):
        for legend in figure.legends:
            colours = [to_hex(handle.get_color()) for handle in legend.legend_handles]
            legends.append(dict(zip([t.get_text() for t in legend.texts], colours, strict=True)))
        return render(figure)

    name = "</title><script>console.error('ran')</script>"
    made = campaign(bbob_runs(HOSTILE), HOSTILE, 30, family="bbob", name=name, scenario=name)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(drawing, "render", spy)
        return write_report([made], folder), legends


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Makes a report whose figures are laid out but not saved. Gives its text, and its blocks."""

    def lay_out(figure):
        for axes in figure.axes:
            assert np.isfinite([axes.get_xlim(), axes.get_ylim()]).all()
        return b"", b""

    def make(*campaigns):
        page = write_report(campaigns, tmp_path).read_text(encoding="utf-8")
        for name in re.findall(r'href="((?:figures|tables)/[^"]*)', page):
            assert any(fnmatch(name, pattern) for pattern in PATTERNS)  # or tune could not warn
        assert not re.search(r"\b(nan|None|inf)\b", page.partition("<body>")[2])
        return html.unescape(page), set(re.findall(r'id="(?:figure|table)-([^"]*)"', page))

    monkeypatch.setattr(drawing, "render", lay_out)
    return make


def console_of(page, profile):
    """What a page writes to Chromium's console, errors included. No host can be looked up."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs chromium")
    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    options = [f"--user-data-dir={profile}", "--host-resolver-rules=MAP * ~NOTFOUND", "--dump-dom"]
    command = [chromium, *CHROMIUM_FLAGS, *as_root, *options, page.as_uri()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "<h2>Verdict</h2>" in done.stdout
    return [line for line in done.stderr.splitlines() if "CONSOLE" in line]


@pytest.mark.slow
def test_the_page_alone_opens_in_chromium_without_errors(hostile, tmp_path):
    assert console_of(shutil.copy(hostile[0], tmp_path / "alone.html"), tmp_path / "profile") == []


@pytest.mark.slow
def test_chromium_shows_every_figure_and_runs_no_name_even_without_the_policy(hostile, tmp_path):
    text = hostile[0].read_text(encoding="utf-8")
    page = tmp_path / "probed.html"
    page.write_text(re.sub("<meta http-equiv.*", PROBE, text), encoding="utf-8")
    (line,) = console_of(page, tmp_path / "profile")
    seen = json.loads(re.search(r"probe (\{.*\})", line)[1])
    assert len(seen["widths"]) == text.count("<figure") > 8
    assert min(seen["widths"]) > 1000
    assert seen["overflow"] <= 0
    assert seen["scripts"] == 1


def test_every_figure_and_table_is_also_two_files_and_nothing_else_is_written(hostile):
    page = hostile[0]
    text = page.read_text(encoding="utf-8")
    links = set(re.findall(r'href="((?:figures|tables)/[^"]*)"', text))
    files = {file.relative_to(page.parent).as_posix() for file in page.parent.rglob("[!.]*.*")}
    assert files == {"report.html", *links}
    assert len(links) == 2 * (text.count("<figure") + text.count("<table"))
    assert (page.parent / "figures/ecdf-5d.pdf").read_bytes().startswith(b"%PDF")


def test_names_stay_text_in_the_page_and_the_tables(hostile):
    page = hostile[0]
    assert all(name in html.unescape(page.read_text(encoding="utf-8")) for name in HOSTILE)
    arms = set(pd.read_csv(page.parent / "tables/ranking.csv")["arm"])
    assert arms == {"'" * name.startswith("=") + name for name in HOSTILE}
    for file in page.parent.glob("tables/*.tex"):
        assert r"\frac" not in file.read_text(encoding="utf-8")


def test_an_arm_has_one_colour_throughout(hostile):
    page, legends = hostile
    dots = re.findall(r'color:(#\w+)"></i>([^<]*)', page.read_text(encoding="utf-8"))
    used = {(html.unescape(name).strip(), colour) for colour, name in dots}
    assert len(legends) >= 4
    assert used == set(zip(HOSTILE, COLOURS[:3], strict=True))
    drawn = {pair for legend in legends for pair in legend.items()}
    assert drawn == {(drawing.label(name), colour) for name, colour in used}


def least_distance(colours):
    """Between two colours, in protanopia or deuteranopia (Viénot, Brettel and Mollon, 1999)."""
    linear = np.array([to_rgb(colour) for colour in colours]) ** 2.2
    yellows = (linear[:, :2] @ weights for weights in ([0.11238, 0.88762], [0.29275, 0.70725]))
    views = (np.column_stack([yellow, yellow, linear[:, 2]]) ** (1 / 2.2) for yellow in yellows)
    return min(pdist(view).min() for view in views)


def test_the_colours_differ_for_colour_blind_readers_where_matplotlibs_do_not():
    assert least_distance(COLOURS) > 0.1 > least_distance(TABLEAU_COLORS)


def test_each_dimension_has_its_own_ecdf_and_art(report):
    _, blocks = report(campaign(bbob_runs("ab", [1], dimensions=(2, 10)), family="bbob"))
    assert {"ecdf-2d", "ecdf-10d", "art-2d", "art-10d", "control-2-b", "wins-papers"} <= blocks


def test_art_is_also_a_ratio_to_the_best_of_2009_where_there_is_one(report):
    _, blocks = report(campaign(bbob_runs("ab", [1], dimensions=(2, 7)), family="bbob"))
    assert {name for name in blocks if "ratios" in name} == {"art-ratios-2d"}


def test_cec_2005_has_no_groups(report):
    runs = bbob_runs("a", [1, 9], instances=1)
    runs["instance"] = ["cec2005_f1_d10", "cec2005_f9_d10"]
    _, blocks = report(campaign(runs, family="cec2005"))
    assert {name for name in blocks if "ecdf" in name} == {"ecdf-10d", "ecdf-functions-10d"}


@pytest.mark.parametrize(("optimum", "known"), [(1000, True), (0, True), (-0.9, False)])
def test_discrete_problems_have_curves_and_boxes_even_with_a_failed_run(report, optimum, known):
    runs = discrete_runs("ab", ["$x$.dat"], optimum=optimum, known=known).assign(status="ok")
    failed = pd.DataFrame([{"arm": "b", "instance": "$x$.dat", "seed": 9, "status": "crashed"}])
    text, blocks = report(campaign(pd.concat([runs, failed]), family="qap", objective="gap"))
    assert {"ecdf", "art", "convergence", "box-plots"} <= blocks
    assert "1 of 6 test runs of “b” failed" in text


def test_a_hundred_arms_are_all_ranked_and_the_best_are_drawn(report, tmp_path):
    costs = np.random.default_rng(1).normal(size=(100, 2, 1)) - 10 * np.arange(100)[:, None, None]
    text, blocks = report(campaign(costs_table(costs, ["x", "y"])))
    assert pd.read_csv(tmp_path / "tables/ranking.csv")["arm"][[0, 99]].tolist() == [
        "arm99",
        "arm0",
    ]
    assert f"show {MOST_ARMS} of the 100 arms" in text
    assert "box-plots" in blocks


def test_an_unfinished_campaign_shows_its_tuning_so_far(report):
    text, blocks = report(campaign(empty_table("test_runs"), {"a": "static", "b": "online"}, 9))
    assert "No verdict" in text
    assert {"incumbents", "sampling", "ablation-1-a"} <= blocks


def test_a_campaign_in_which_everything_failed_says_so(report):
    text, _ = report(
        campaign(costs_table(np.full((2, 1, 3), 1e30), ["x"]).assign(status="crashed"))
    )
    assert "every test run failed" in text


def test_campaigns_with_no_problem_in_common_get_no_verdict(report):
    one, other = (campaign(bbob_runs("a", [1], dimensions=[d]), family="bbob") for d in (2, 3))
    text, blocks = report(one, other)
    assert "No verdict" in text
    assert {"ecdf-2d", "ecdf-3d"} <= blocks


def test_a_folder_that_cannot_be_made_is_reported(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be written"):
        write_report([campaign(costs_table(np.ones((1, 1, 1)), ["x"]))], tmp_path / "file")


def test_a_new_report_removes_the_old_ones_files_and_no_others(report, tmp_path):
    report(campaign(bbob_runs("a", [1], dimensions=[2], traced=0), family="bbob"))
    own = [tmp_path / name for name in ("figures/ecdf-9d.png", "tables/notes.csv")]
    for file in own:
        file.touch()
    assert (tmp_path / "tables/art-2d.csv").exists()
    report(campaign(costs_table(np.ones((1, 1, 1)), ["x"])))
    assert not list(tmp_path.glob("*/*-2d.*"))
    assert all(file.exists() for file in [*own, tmp_path / "tables/ranking.csv"])


def test_someone_elses_page_is_refused(report, tmp_path):
    (tmp_path / "report.html").write_text('<a href="figures/ranking.png">')
    with pytest.raises(InputError, match=r"report\.html would be overwritten"):
        report(campaign(costs_table(np.ones((1, 1, 1)), ["x"])))
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]


def test_nothing_is_claimed_of_a_users_own_target(report):
    text, _ = report(campaign(costs_table(np.ones((2, 1, 1)), ["x"]), objective="best"))
    assert "Cost is what the target returned" in text
    assert "unknown" not in text


def test_a_long_path_keeps_its_file_name_in_a_title():
    _, (axes, *_) = drawing.panels(3, 3, 1.0, "")
    drawing.title(axes, "a/long/way/down/to/the/folder/GSM2-184.ctr@39")
    assert re.fullmatch(r"….*/GSM2-184\.ctr@39", axes.get_title())


def test_the_page_opens_with_the_answer_and_the_knobs_also_for_campaigns_side_by_side(report):
    drawn = Study(World(functions=2, instances=9, repeats=3, tuner=0.01), 1)
    made = drawn.of_arms({"static": drawn.costs(3), "online": drawn.costs(0)})
    made = with_knob(made, "<F>", "control", gains={"rule": gain(3)}, poor_value=gain(1e9))
    text, _ = report(made)
    places = [text.index(part) for part in ('">Control online<', "badge control", "<figure")]
    assert places == sorted(places)
    _, blocks = report(made, made)
    assert {"knobs-1", "knobs-2", "controllers-2", "by-problem"} <= blocks


def test_a_declared_algorithm_needs_neither_instances_nor_a_dimension(report):
    runs = bbob_runs("ab", [1], instances=6).assign(instance="problem", dimension=None)
    runs["seed"] = runs.index % 6
    text, blocks = report(campaign(runs, family="declared", objective="evaluations"))
    assert {"ecdf", "art", "box-plots", "by-budget", "control-2-b"} <= blocks
    assert "<th>10⁻⁸</th>" in text


@pytest.mark.parametrize("reference", [2000, 500, 0, -3000])
def test_figures_measure_the_gap_from_the_objectives_own_reference(reference):
    runs = discrete_runs("ab", optimum=reference * 0.9, known=False)
    runs = runs.assign(cost=(runs["best"] - reference) / (abs(reference) or 1), failed=False)
    assert gap_references(runs).to_numpy() == pytest.approx(reference)


def test_every_tuning_is_listed_with_its_own_test_mean(report, tmp_path):
    runs = costs_table(np.arange(4.0).reshape(2, 1, 2), ["x"]).assign(repeat=[1, 2] * 2)
    tunings = runs[["arm", "repeat"]].assign(
        config=[{"F": 0.1}] * 4, trials=3, selection_cost=1.0, chosen=[False, True] * 2
    )
    report(campaign(runs, trials=3, tunings=tunings))
    assert pd.read_csv(tmp_path / "tables/tunings.csv")["test_mean"].tolist() == [0, 1, 2, 3]

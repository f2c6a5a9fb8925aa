"""The header as a program meets it: its files, its mistakes, and its compilers."""

import os
import random
import subprocess
from pathlib import Path

import pytest

from aosconf.export import HEADER
from aosconf.export.header import configuration, header_for, run_configuration
from aosconf.export.samples import sample_shipments
from aosconf.export.shipment import Shipment, declaration_of, declared_target

TARGET = next(sample_shipments()).target
AP = Shipment.of(TARGET, {"move.control": "ap", "heat.control": "arps"})
FEEDBACK = "2 move heat  1 5 4  2 4 4 3 6  1 3 3"


def replayed(program, folder, contents, feedback=FEEDBACK, **environment):
    paths = [folder / f"{number}.cfg" for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    done = subprocess.run(
        [program, "1", *paths],
        input=feedback,
        capture_output=True,
        text=True,
        env=os.environ | environment,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines(), done.stderr.splitlines()


def test_a_configuration_reads_the_same_however_it_was_saved(replay, tmp_path):
    text = configuration(AP)
    spaced = "\n\n" + text.replace(" ", " \t").rstrip()
    saved = [text, spaced, text.replace("\n", "\r\n").encode("utf-8-sig"), text.encode("utf-16")]
    (first, *others), errors = replayed(replay, tmp_path, saved)
    assert (len(first.split()), others, errors) == (8, [first] * 3, [])


def test_a_damaged_configuration_is_refused(replay, tmp_path):
    whole, rng = configuration(AP).encode(), random.Random(1)
    damaged = [b"", b"\0" * 9, b"%state", b"00000000", whole * 2, whole.replace(b"= 0.3", b"= 0.4")]
    for _ in range(60):
        i = rng.randrange(len(whole) - 1)
        other = rng.choice([byte for byte in b"019-e%x" if byte != whole[i]])
        damaged += [whole[:i], whole[:i] + bytes([other]) + whole[i + 1 :], rng.randbytes(i)]
    printed, errors = replayed(replay, tmp_path, damaged)
    assert printed == ["failed"] * len(damaged)
    assert set(errors) == {"aosconf: the configuration is damaged or was edited. Export it again."}


@pytest.mark.parametrize(
    ("content", "feedback", "message"),
    [
        (b"0" * 2**20, FEEDBACK, "less than 1 MB"),
        (None, "1 mvoe  1 5 4", "no knob called mvoe"),
        (None, "1 move  0", "a size from 1 to 10000"),
        (run_configuration(TARGET, {"move.control": "mine"}), FEEDBACK, "mine is a plugin"),
    ],
    ids=["size", "name", "offspring", "plugin"],
)
def test_a_mistake_is_named_once(content, feedback, message, replay, tmp_path):
    (printed,), (error,) = replayed(replay, tmp_path, [content or configuration(AP)], feedback)
    assert printed.endswith("failed")
    assert message in error


def test_a_campaign_hears_of_each_improvement_in_the_users_sign(replay, tmp_path):
    maximizer = declared_target(declaration_of(TARGET) | {"maximize": True})
    (tmp_path / "run.cfg").write_text(run_configuration(maximizer, AP.config))
    run = {"AOSCONF_CONFIG": str(tmp_path / "run.cfg"), "AOSCONF_STOP_AT": "6"}
    printed, _ = replayed(replay, tmp_path, ["unread"], "0  1 1 4.5  2 4 4 3 6  1 3 7", **run)
    told = [line.removeprefix("aosconf ") for line in printed if line]
    assert told == ["best 1 1", "best 1 4.5", "best 3 6", "spent 3"]


def test_a_policy_needs_its_state_and_a_campaign_hears_of_it(replay, tmp_path):
    config = Shipment.of(TARGET, {"size.control": "policy", "size.at2": 1, "size.value2": 9}).config
    (tmp_path / "run.cfg").write_text(run_configuration(TARGET, config))
    run = {"AOSCONF_CONFIG": str(tmp_path / "run.cfg"), "AOSCONF_TRACE": "1"}
    (row, *_), _ = replayed(replay, tmp_path, ["unread"], "1 depth  1 inf inf", **run)
    words = row.split()
    traced = dict(zip(words[3::2], map(float, words[4::2]), strict=True))
    state = {"progress": 0, "success": 25 / 51, "stagnation": 1, "depth": 1}
    assert traced == {"size": 9} | {f"state:{name}": value for name, value in state.items()}
    _, (error,) = replayed(replay, tmp_path, ["unread"], "0  1 1 1", **run)
    assert "a policy needs aosconf_state for depth" in error


def test_an_exported_header_has_only_what_it_needs(compile_c, tmp_path):
    header = header_for([AP.steering().state])
    assert "pursuit" in header
    assert not any(name in header for name in ("matching", "bellman", "fuzzy"))
    (tmp_path / HEADER).write_text(header, encoding="utf-8")
    program = compile_c(Path(__file__).with_name("replay.c"), tmp_path, ["-std=c99"])
    other = configuration(Shipment.of(TARGET, {"move.control": "dmab"}))
    (good, bad), (error,) = replayed(program, tmp_path, [configuration(AP), other])
    assert (len(good.split()), bad) == (8, "failed")
    assert "exported for another configuration" in error


EMBEDDED = """
#include "aosconf.h"

static int steps(const char *text, int64_t evaluations, double seconds) {
    aosconf *c = aosconf_parse(text, 1);
    int taken = 0;
    aosconf_budget(c, evaluations, seconds);
    for (aosconf_count(c, 9); !aosconf_done(c); taken++) {
        aosconf_propose(c);
        aosconf_observe(c, 9, 9);
    }
    aosconf_result(c, *aosconf_knob(c, "size"));
    return aosconf_close(c) ? -1 : taken;
}

int main(int argc, char **argv) {
    printf("%d\\n", steps(argv[argc - 1], 5, 0));
    return steps(argv[argc - 1], 0, 0.01) < 0;
}
"""


def test_a_cpp_program_sets_its_own_budget_except_in_a_campaign(compile_c, tmp_path):
    (source := tmp_path / "embedded.cpp").write_text(EMBEDDED)
    (path := tmp_path / "run.cfg").write_text(text := configuration(AP, evaluations=99))
    call = [compile_c(source, flags=[]), text]
    assert subprocess.check_output(call, text=True, env={}, timeout=60) == "4\n"
    run = {"AOSCONF_CONFIG": str(path), "AOSCONF_EVALUATIONS": "3"}
    printed = subprocess.check_output(call, text=True, env=run).replace("aosconf ", "")
    assert printed.splitlines()[:4] == ["best 1 9", "result 4", "spent 3", "2"]

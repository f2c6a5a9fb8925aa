import shutil
import subprocess
from pathlib import Path

import pytest

from aosconf.export import COMPLETE_HEADER

WARNINGS = ("-Wall", "-Wextra", "-pedantic", "-Werror")
SANITIZERS = ("-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all")


@pytest.fixture(scope="session")
def compile_c(tmp_path_factory):
    """Builds a program against a folder's header, without a warning and with the sanitizers."""
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")

    def build(source, folder=COMPLETE_HEADER.parent, flags=("-std=c99", *SANITIZERS)):
        program = tmp_path_factory.mktemp("c") / "program"
        command = ["cc", *WARNINGS, *flags, f"-I{folder}", source, "-o", program, "-lm"]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return program

    return build


@pytest.fixture(scope="session")
def replay(compile_c):
    return compile_c(Path(__file__).with_name("replay.c"))

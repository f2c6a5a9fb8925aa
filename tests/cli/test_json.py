import json

NOISY = """
import atexit, ctypes, os, aosconf

print("at import")
atexit.register(print, "at exit")

def load(instance):
    os.system("echo from a child")
    ctypes.CDLL(None).puts(b"from C")
    return aosconf.Continuous(sum, [(0, 1)] * 2)
"""


def test_json_is_alone_on_the_standard_output_whatever_else_prints(cli, tmp_path):
    (tmp_path / "noisy.py").write_text(NOISY)
    (tmp_path / "x").write_text("0.25 0.5")
    done = cli("evaluate", "a", "x", "--problem", "noisy.py:load", "--json", cwd=tmp_path)
    for noise in ("at import", "at exit", "from a child", "from C"):
        assert noise in done.stderr
    assert json.loads(done.stdout) == {"cost": 0.75}

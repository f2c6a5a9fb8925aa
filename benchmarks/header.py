"""What one propose and observe cost through the C header, beside a hand-written roulette wheel.

Each controller has its defaults for a declared knob: a choice among four, or else a number on a log
scale. `header.c` does the timing, with the complete header. Needs a C compiler, `cc`.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

from aosconf.export import COMPLETE_HEADER
from aosconf.export.header import configuration
from aosconf.export.samples import sample_shipments


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("controllers", nargs="*", help="by default, all")
    wanted = parser.parse_args().controllers
    with tempfile.TemporaryDirectory() as folder:
        program, cases = Path(folder, "header"), {}
        for shipment in sample_shipments():
            (knob,) = (k.name for k in shipment.knobs if k.name not in shipment.config)
            control = shipment.config[f"{knob}.control"]
            if control not in cases and (control in wanted or not wanted):
                (path := Path(folder, control)).write_text(configuration(shipment))
                cases[control] = path, knob
        source, include = Path(__file__).with_suffix(".c"), f"-I{COMPLETE_HEADER.parent}"
        subprocess.run(["cc", "-O2", include, source, "-o", program, "-lm"], check=True)
        arguments = [argument for case in cases.values() for argument in case]
        times = list(map(float, subprocess.check_output([program, *arguments]).split()))
    names = ["roulette wheel", "without branches", *cases]
    print(f"{'':20}{'ns':>8}{'ratio':>8}")
    for name, nanoseconds in zip(names, times, strict=True):
        print(f"{name:20}{nanoseconds:8.1f}{nanoseconds / times[0]:8.2f}")


if __name__ == "__main__":
    main()

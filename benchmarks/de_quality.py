"""The share of bbob's 51 targets that DE's presets reach in 20 dimensions."""

import argparse
import statistics

import aosconf


def hits(preset: str, function: int, instance: int) -> list[int | None]:
    name = f"bbob_f{function}_i{instance}_d20"
    result = aosconf.run("de", name, preset=preset, evaluations=200_000, seed=instance)
    assert result.hits
    return result.hits


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("presets", nargs="*", default=["l-shade", "r-shade", "shade", "jade"])
    for preset in parser.parse_args().presets:
        runs = [hits(preset, f, i) for f in range(1, 25) for i in range(1, 16)]
        share = statistics.mean(hit is not None for run in runs for hit in run)
        print(f"{preset}: {share:.3f} of the targets at 10^4·D, on instances 1 to 15")


if __name__ == "__main__":
    main()

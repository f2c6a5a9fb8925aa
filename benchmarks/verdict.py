"""How often a comparison of arms is wrong, and how often it decides, in simulated campaigns.

Run it from the checkout: python -m benchmarks.verdict [arms] [campaigns] [ranking] [advice]
"""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from aosconf.analysis.campaign import Campaign
from aosconf.analysis.study import study
from aosconf.analysis.verdict import Verdict
from aosconf.analysis.verdict.comparison import EQUIVALENT, FIRST, SECOND, UNDECIDED, Rule, compare
from aosconf.analysis.verdict.outlook import extension
from tests.analysis.simulated import MARGIN, ONE_PROBLEM, Study, World

Outcomes = dict[str, bool]

_MOST_GROWTH = 20  # that a verdict advises

WORLDS = {
    "24 functions × 5 instances": World(),
    "the same, tuner's luck 0.5": World(tuner=0.5),
    "the same, 1% of runs fail": World(failures=0.01),
    "1 problem × 200 seeds, tuner's luck 0.05": replace(ONE_PROBLEM, tuner=0.05),
    "1 problem × 30 seeds, skewed, 3 repeats": replace(
        ONE_PROBLEM, seeds=30, repeats=3, skewed=True
    ),
}
ADVICE_WORLDS = {
    "1 problem × 50 seeds": replace(ONE_PROBLEM, seeds=50, tuner=0.1),
    "8 functions × 15 instances": World(functions=8, instances=15, tuner=0.1),
}
UNTUNED = World(repeats=1, tuner=0, shared=0)


def sizes(world: World) -> list[World]:
    """A study as it begins, with more repeats, and then with more of everything."""
    longer = replace(world, repeats=world.repeats + 2)
    return [world, longer, replace(world, repeats=2 * world.repeats, seeds=2 * world.seeds)]


def verdict_on(campaign: Campaign) -> Verdict:
    return Verdict(study([campaign]))


def of_arms(world: World, seed: int) -> Outcomes:
    """Every study is extended twice, and an error counts if any of its three verdicts makes it.

    Equivalence is wrong at a true difference of exactly the margin, which is its hardest case.
    """
    drawn = Study(world, seed, growth=2)
    shifts = {"online": 0, "equal": 0, "at margin": MARGIN, "half": 0.5, "one": 1}
    costs = {arm: drawn.costs(shift / (1 - world.failures)) for arm, shift in shifts.items()}
    alike = [drawn.costs(0, centred=False) for _ in range(2)]
    looks = []
    for extensions, size in enumerate(sizes(world)):
        rule, functions = Rule(MARGIN, extensions), np.arange(world.functions)
        tested = {arm: drawn.sample(own, size) for arm, own in costs.items()}
        online = tested.pop("online")
        found = {arm: compare(online, sample, rule).outcome for arm, sample in tested.items()}
        one, other = (drawn.sample(own, size).as_units(functions) for own in alike)
        looks.append(found | {"beyond": compare(one, other, rule).outcome})
    return {
        "wrong side": any(look["equal"] in (FIRST, SECOND) for look in looks),
        "wrong side on other problems": any(look["beyond"] in (FIRST, SECOND) for look in looks),
        "wrong equivalence": any(look["at margin"] == EQUIVALENT for look in looks),
        "finds 0.5": looks[0]["half"] == FIRST,
        "finds 1": looks[0]["one"] == FIRST,
        "finds equivalence": looks[0]["equal"] == EQUIVALENT,
        "extended: finds 0.5": any(look["half"] == FIRST for look in looks),
        "extended: finds equivalence": any(look["equal"] == EQUIVALENT for look in looks),
    }


def of_campaigns(world: World, seed: int) -> Outcomes:
    """The same from a campaign's tables to summary.json's answers, with the default margin."""
    drawn = Study(world, seed, growth=2)
    shifts = {"static": 0, "online": 0, "random": MARGIN / (1 - world.failures)}
    costs = {arm: drawn.costs(shift) for arm, shift in shifts.items()}
    looks = [
        verdict_on(drawn.of_arms(costs, {"random": "random"}, size, extensions=extensions))
        for extensions, size in enumerate(sizes(world))
    ]
    main = [look.tune_or_control.answer for look in looks if look.tune_or_control]
    other = [look.adaptation.answer for look in looks if look.adaptation]
    return {
        "wrong side": bool({"tune", "control"} & set(main)) or "hurts" in other,
        "wrong equivalence": EQUIVALENT in other,
    }


def of_ranking(world: World, seed: int) -> Outcomes:
    """Eight arms that are equal, and eight of which one is lowered by a run's deviation.

    The second eight are equal over all functions, and not exactly over those tested.
    """
    drawn = Study(world, seed)
    arms = [f"arm{index}" for index in range(8)]
    equal = verdict_on(drawn.of_arms({arm: drawn.costs(0) for arm in arms}))
    costs = {arm: drawn.costs(-(arm == "arm0"), centred=False) for arm in arms}
    planted = verdict_on(drawn.of_arms(costs))
    beyond = (planted.evidence.beyond("arm0", arm, planted.rule) for arm in arms[1:])
    return {
        "wrong winner": equal.winner is not None,
        "any pair differs": bool(equal.pairs["shown"].any()),
        "finds the planted winner": planted.winner == "arm0",
        "also on other functions": all(found and found.outcome == FIRST for found in beyond),
    }


def of_advice(world: World, seed: int) -> Outcomes:
    """A study with a true difference of up to twice the margin, extended as its verdict advises."""
    drawn = Study(world, seed, growth=_MOST_GROWTH)
    costs = {"online": drawn.costs(0), "static": drawn.costs(drawn.rng.uniform(0, 2 * MARGIN))}
    now = compare(*(drawn.sample(own, world) for own in costs.values()), Rule(MARGIN))
    advice = extension([now], world.seeds) if now.outcome == UNDECIDED else None
    if not advice:
        return {}
    size = replace(world, repeats=advice.repeats, seeds=advice.test_runs)
    then = compare(*(drawn.sample(own, size) for own in costs.values()), Rule(MARGIN, 1))
    return {"settled": then.outcome != UNDECIDED}


PARTS: dict[str, tuple[Callable[[World, int], Outcomes], dict[str, World]]] = {
    "arms": (of_arms, WORLDS),
    "campaigns": (of_campaigns, {"24 functions × 5 instances, 0.1% fail": World(failures=0.001)}),
    "ranking": (of_ranking, {"8 untuned arms": UNTUNED, "8 arms tuned 5 times": World()}),
    "advice": (of_advice, ADVICE_WORLDS),
}


def lines(part: str, studies: int) -> Iterator[str]:
    simulate, worlds = PARTS[part]
    for place, (name, world) in enumerate(worlds.items()):
        outcomes = [o for seed in range(studies) if (o := simulate(world, 10**6 * place + seed))]
        if not outcomes:
            continue
        if place == 0:
            yield " | ".join([part, "studies", *outcomes[0]])
        shares = np.mean([list(outcome.values()) for outcome in outcomes], axis=0)
        yield " | ".join([name, str(len(outcomes)), *(f"{share:.1%}" for share in shares)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS), help=", ".join(PARTS))
    parser.add_argument("--studies", type=int, default=500, help="for each row")
    options = parser.parse_args()
    for part in options.parts:
        for line in lines(part, options.studies):
            print(line, flush=True)


if __name__ == "__main__":
    main()

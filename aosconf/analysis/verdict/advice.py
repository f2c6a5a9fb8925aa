"""What would settle an open question: one command, with its cost."""

from aosconf.analysis.formatting import count, duration
from aosconf.analysis.verdict import Verdict
from aosconf.analysis.verdict.comparison import FEWEST_RUNS
from aosconf.analysis.verdict.questions import Question


def for_study(verdict: Verdict) -> str | None:
    """None if nothing is open."""
    if not (verdict.findings and (total := verdict.findings.advised_runs)):
        return None
    return _extending(verdict, {"total_runs": total}, total - verdict.study.campaigns[0].runs)


def for_arms(verdict: Verdict, question: Question) -> str:
    """For a comparison of two arms that is undecided."""
    found, extension = question.here.difference, question.extension
    if not question.here.has_interval:
        return f"Raise test_runs: a claim needs at least {FEWEST_RUNS} runs of each side."
    if extension is None:
        remedy = (
            "more trials, which make tunings agree," if found.tuning > 0.5 else "more instances"
        )
        return f"More repeats or seeds are unlikely to settle it; {remedy} or a wider margin may."
    sizes = {"repeats": extension.repeats} if extension.repeats > found.repeats else {}
    sizes |= {"test_runs": extension.test_runs} if extension.test_runs > verdict.test_runs else {}
    study, repeats = verdict.study, extension.repeats / found.repeats
    tests = len(study.runs) * (repeats * extension.test_runs / verdict.test_runs - 1)
    return _extending(verdict, sizes, round(tests + len(study.trials) * (repeats - 1)))


def _extending(verdict: Verdict, sizes: dict[str, int], runs: int) -> str:
    campaign, *others = verdict.study.campaigns
    cost = count(runs, "more run")
    if campaign.runs and not others:
        cost += f", about {duration(campaign.wall_seconds / campaign.runs * runs)}"
    text = f"Extending the campaign would probably settle what is open, in at most {cost}"
    if others or "tune" not in campaign.commands:
        return f"{text}: set {' and '.join(f'{key} = {n}' for key, n in sizes.items())}."
    flags = " ".join(f"--{key.replace('_', '-')} {n}" for key, n in sizes.items())
    return f"{text}:\n{campaign.commands['tune']} {flags}"

"""The claims that the study's test can make of two configurations."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from aosconf.analysis.verdict.comparison import ALPHA, Comparison, Rule, quantile
from aosconf.campaign.phases.looks import Need, Wish
from aosconf.core.parameters import Config

# The best in training is tested at 2/3 of the error rate, and all its rivals share the rest.
FAVOURITE, RIVALS = 3 / 2, 3


@dataclass
class Judge:
    """Compares configurations on the runs that they have, and notes the `wishes` for more."""

    compare: Callable[[Config, Config, Rule], Comparison]
    rule: Rule
    wishes: list[Wish] = field(default_factory=list)

    def gain(self, first: Config, second: Config, among: float = 1, sides: int = 1) -> Comparison:
        return self.compare(first, second, replace(self.rule.among(among), sides=sides))

    def beats(self, first: Config, second: Config, among: float) -> bool:
        """Whether the first is shown to gain.

        A gain that is also shown to be less than the margin counts if it seems more than half.
        """
        plain = self.gain(first, second)
        is_worthwhile = plain.gain > (plain.margin / 2 if plain.gains_little else 0)
        is_likely = is_worthwhile and plain.is_significant
        return is_likely and self.gain(first, second, among).is_significant

    def bound(self, config: Config, rivals: list[Config]) -> Config | None:
        """The first rival on which it is shown to gain less than the margin."""
        for place, rival in enumerate(rivals):
            if self.gain(config, rival, RIVALS if place else 1).gains_little:
                return rival
        return None

    def wish(self, need: Need, first: Config, second: Config) -> None:
        self.wishes.append(Wish(need, first, second))


def seems_little(gain: Comparison) -> bool:
    """Whether it would be shown to be less than the margin, had this been the only look."""
    found = gain.difference
    reach = found.error * quantile(found.freedom, ALPHA)
    return gain.has_interval and gain.gain + max(reach, gain.margin / 2) < gain.margin

"""Choices among configurations on the training instances."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from aosconf.analysis.verdict.comparison import Comparison, Rule
from aosconf.campaign.phases.ledger import Ledger, distinct
from aosconf.core.parameters import Config


@dataclass(frozen=True)
class Racing:
    ledger: Ledger
    margin: float

    def gain(self, first: Config, second: Config, runs: int) -> Comparison:
        return self.ledger.compare(first, second, runs, Rule(self.margin, sides=1))

    def leads(self, first: Config, second: Config, runs: int, by: float = 0.0) -> bool:
        """Whether the first gains more than this, and more than the standard error."""
        found = self.gain(first, second, runs).difference
        return found.gain > max(by, found.error if math.isfinite(found.error) else 0)

    async def ranked(self, configs: Sequence[Config], runs: int) -> list[tuple[float, Config]]:
        """With their mean costs, the lowest first."""
        means = await self.ledger.means(configs, runs)
        return sorted(zip(means, configs, strict=True), key=lambda pair: pair[0])

    async def best(self, configs: Sequence[Config], runs: int) -> Config:
        """The first, unless another leads it."""
        leader = (await self.ranked(configs, runs))[0][1]
        return leader if self.leads(leader, configs[0], runs) else configs[0]

    async def simplest(self, configs: Sequence[tuple[int, Config]], runs: int) -> Config:
        """The best of the least complex that no other leads by half the margin.

        Each configuration comes with its complexity.
        """
        ranked = [c for _, c in await self.ranked(distinct(c for _, c in configs), runs)]
        good = [
            (complexity, ranked.index(config))
            for complexity, config in configs
            if not self.leads(ranked[0], config, runs, by=self.margin / 2)
        ]
        return ranked[min(good)[1]]

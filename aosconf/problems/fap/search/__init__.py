"""The repairs and the local searches, with their parameters."""

from aosconf.core.components import Family
from aosconf.core.parameters import Choice, Integer, Real
from aosconf.problems.discrete import leave_alone
from aosconf.problems.fap.search import anneal, auto, guided, pair, repair, sector, tabu

REPAIRS = Family("repair", "What mends an offspring's broken hard constraints, if it has any.")
REPAIRS.add(source="Morris 1993")(repair.breakout)
REPAIRS.add(source="", name="none")(leave_alone)

LOCAL_SEARCHES = Family(
    "local_search",
    "How each offspring is improved. It is anneal by default where anneal.sweeps, anneal.heat or "
    "anneal.deep is set.",
    implied_by=(("anneal.sweeps", "anneal.heat", "anneal.deep"), "anneal"),
)

_OF_ANNEAL = (
    Integer(
        "anneal.sweeps",
        25,
        "How often a run visits each transceiver.",
        valid=(1, 10**6),
        tune=(5, 1000),
        log=True,
    ),
    Real(
        "anneal.heat",
        1.45,
        "A short run's highest temperature, over that at which the best plan is estimated to melt.",
        valid=(0, 100),
        tune=(0.3, 5),
        log=True,
    ),
    Integer(
        "anneal.deep",
        2000,
        "How many times longer a steady or growing deep run is than a short one; 1 for none.",
        valid=(1, 10**6),
        tune=(1, 5000),
        log=True,
    ),
    Choice(
        "anneal.schedule",
        "auto",
        "The deep runs. measured: many, from where plans freeze. growing: a few, of which the last "
        "takes most of the budget. steady: at most one run in `deep`. auto: growing on a COST 259 "
        "scenario, and measured on others. Setting `deep` alone means steady.",
        choices=("auto", "measured", "growing", "steady"),
        implied_by=(("anneal.deep",), "steady"),
    ),
    Real(
        "anneal.share",
        0.75,
        "The share of the sweeps that measured deep runs take while the best plan is from one of "
        "them. Otherwise they take a third of that. A guided run counts as a short annealing.",
        valid=(0, 0.95),
        tune=(0, 0.9),
    ),
)
_OF_GUIDED = (
    Integer(
        "guided.steps",
        3,
        "How many weights a run raises, for each transceiver.",
        valid=(1, 10**6),
        tune=(1, 100),
        log=True,
    ),
    Integer(
        "guided.base",
        10,
        "What a constraint with a typical penalty, or a larger one, weighs before any raise.",
        valid=(1, 10**6),
        tune=(1, 100),
        log=True,
    ),
    Real(
        "guided.memory",
        10,
        "When the constraints have so many raises on average, a quarter are taken back.",
        valid=(0.01, 10**6),
        tune=(1, 100),
        log=True,
    ),
    Integer(
        "guided.sample",
        64,
        "The most urgent of so many broken constraints gets the raise.",
        valid=(1, 10**6),
        tune=(8, 512),
        log=True,
    ),
)

LOCAL_SEARCHES.add(*_OF_ANNEAL, source="this toolkit")(anneal.anneal)
LOCAL_SEARCHES.add(source="Segura et al. 2017, section V-B")(pair.pair)
LOCAL_SEARCHES.add(source="Segredo et al. 2016, section III")(sector.sector)
LOCAL_SEARCHES.add(
    Integer(
        "tabu.patience",
        1000,
        "The steps without a new best plan after which it stops.",
        valid=(1, 10**9),
        tune=(10, 10**4),
        log=True,
    ),
    Real(
        "tabu.tenure",
        0.6,
        "The steps for which a move back is tabu, for each transceiver in conflict.",
        valid=(0, 100),
        tune=(0, 2),
    ),
    source="Segura et al. 2017, section VI-C",
)(tabu.tabu)
LOCAL_SEARCHES.add(
    Integer(
        "melt.sweeps",
        1000,
        "How often a run visits each transceiver.",
        valid=(1, 10**9),
        tune=(50, 5000),
        log=True,
    ),
    Real(
        "melt.heat",
        5.8,
        "The first temperature, on the scale of anneal.heat.",
        valid=(0, 100),
        tune=(1, 10),
        log=True,
    ),
    source="this toolkit",
)(anneal.melt)
LOCAL_SEARCHES.add(*_OF_GUIDED, source="Voudouris and Tsang 1999")(guided.guided)
LOCAL_SEARCHES.add(*_OF_ANNEAL, *_OF_GUIDED, source="this toolkit")(auto.auto)

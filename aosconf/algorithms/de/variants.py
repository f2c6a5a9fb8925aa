"""Where the code of Sharma et al. (2020) departs from their text. Each default is the text's."""

from aosconf.core.parameters import Choice, Config

LEADER = Choice(
    "leader",
    "best_parent",
    "Who is `best` in a strategy: the best parent, or the parent that now holds the place of the "
    "last generation's best offspring.",
    choices=("best_parent", "best_offspring"),
)
ARCHIVE_SCALE = Choice(
    "archive_scale",
    "NP",
    "What `archive_factor` multiplies: NP, or the evaluations so far. With those, a factor of 1 "
    "never trims the archive.",
    choices=("NP", "evaluations"),
)
FIRST_POINT = Choice(
    "first_point",
    "random",
    "The first point of a run: a random one, or the centre of the box.",
    choices=("random", "centre"),
)

_MOST_ARCHIVED = 10_000_000  # coordinates in an archive that grows with the evaluations


def archive_room(config: Config, evaluations: int, dimension: int) -> int:
    """The points that an archive which grows with the evaluations can reach; 0 for any other."""
    if config.get(ARCHIVE_SCALE.name) != "evaluations":
        return 0
    return min(int(config["archive_factor"] * evaluations), _MOST_ARCHIVED // dimension)

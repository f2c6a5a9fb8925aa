"""A campaign that began under an earlier edition of a shipped scenario stays with that edition.

So does one that began under an earlier translation of an irace scenario.
"""

import logging
import re
from contextlib import closing, suppress
from pathlib import Path

from aosconf.campaign.scenario.finding import shipped_scenarios
from aosconf.campaign.store import Store
from aosconf.core.errors import InputError

_NOT_HONOURED = re.compile(r"^# (Adaptive capping is not done|Ignored, .*deterministic)", re.M)
_log = logging.getLogger(__name__)


def earlier_edition(scenario: Path, folder: Path) -> Path | None:
    earlier = scenario.parent / "earlier" / scenario.name
    is_shipped = scenario in shipped_scenarios().values() and earlier.is_file()
    if is_shipped and _stored_text(folder) == earlier.read_text(encoding="utf-8"):
        _log.info(
            "%s holds the %s of an earlier release. Another --out gives today's.",
            *(folder, scenario.stem),
        )
        return earlier
    return None


def has_earlier_translation(folder: Path, text: str) -> bool:
    """`text` is today's translation, or a scenario of any other kind."""
    if is_earlier := not _NOT_HONOURED.search(text) and _NOT_HONOURED.search(_stored_text(folder)):
        _log.info("%s goes on as it began, without capping and determinism.", folder)
    return bool(is_earlier)


def _stored_text(folder: Path) -> str:
    with suppress(InputError), closing(Store(folder)) as store:  # opening it will say why
        return str(store.get("about", {}).get("scenario", ""))
    return ""

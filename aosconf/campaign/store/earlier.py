"""A campaign that began under an earlier edition of a shipped scenario stays with that edition.

So does one that began under an earlier translation of an irace scenario.
"""

import logging
import re
import zlib
from contextlib import closing, suppress
from pathlib import Path

from aosconf.campaign.scenario.finding import shipped_scenarios
from aosconf.campaign.store import Store
from aosconf.core.errors import InputError

_NOT_HONOURED = re.compile(r"^# (Adaptive capping is not done|Ignored, .*deterministic)", re.M)
# The CRC-32 of the text of each released edition that has been replaced.
_EDITIONS = {
    "aos-paper": (0xA2ED164D, 0xB39353B7),
    "fap08": (0x428A29DC, 0x801860D5),
    "qaplib": (0xFE092CDF, 0xF2D82642),
    "quickstart": (0x2FB2F324, 0xCA26A1D1),
}
_log = logging.getLogger(__name__)


def earlier_edition(scenario: Path, folder: Path) -> str | None:
    """Its text, which the campaign has stored."""
    editions = _EDITIONS.get(scenario.stem, ()) if scenario in shipped_scenarios().values() else ()
    if editions and zlib.crc32((earlier := _stored_text(folder)).encode()) in editions:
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

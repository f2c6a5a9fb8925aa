"""A campaign that began under an earlier edition of a shipped scenario stays with that edition."""

import logging
from contextlib import closing, suppress
from pathlib import Path

from aosconf.campaign.scenario.finding import shipped_scenarios
from aosconf.campaign.store import FILE, Store
from aosconf.core.errors import InputError

_log = logging.getLogger(__name__)


def earlier_edition(scenario: Path, folder: Path) -> Path | None:
    earlier = scenario.parent / "earlier" / scenario.name
    if scenario in shipped_scenarios().values() and earlier.is_file() and (folder / FILE).is_file():
        with suppress(InputError), closing(Store(folder)) as store:  # opening it will say why
            if store.get("about", {}).get("scenario") == earlier.read_text(encoding="utf-8"):
                _log.info(
                    "%s holds the %s of an earlier release. Another --out gives today's.",
                    *(folder, scenario.stem),
                )
                return earlier
    return None

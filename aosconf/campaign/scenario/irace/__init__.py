"""An irace scenario, translated into the text of a scenario file of ours."""

import logging
import re
from pathlib import Path

_TARGET = re.compile(r"""^[ \t]*+\[*+[ \t]*+["']?target["']?[ \t]*[=.\]]""", re.MULTILINE)


def is_irace_scenario(path: Path, text: str) -> bool:
    """Ours may have any name too, but it sets `target`, which irace does not know."""
    return path.suffix.lower() != ".toml" and not _TARGET.search(text)


def translated(path: Path, folder: Path) -> str:
    """The text, for a file in `folder`. Where a campaign will differ from irace is logged."""
    from aosconf.campaign.scenario.irace.translation import translate  # it imports ConfigSpace

    translation = translate(path, folder)
    for note in translation.notes:
        logging.getLogger("aosconf").warning("%s: %s", path, note)
    return translation.text

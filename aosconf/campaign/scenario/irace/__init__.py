"""An irace scenario, translated into the text of a scenario file of ours."""

import logging
import re
from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.core.textfile import MEGABYTE, read_text

_TARGET = re.compile(r"""^[ \t]*+\[*+[ \t]*+["']?target["']?[ \t]*[=.\]]""", re.MULTILINE)
# Keys that irace does not have. The last is in SMAC 3's scenario.json.
_KEY_OF_SMAC = re.compile(
    r"""^[ \t]*+(algo(?:[-_]?exec)?|param[-_]?file|pcs[-_]?(?:file|fn)|run[-_]?obj|"n_trials")"""
    r"[ \t=:]",
    re.MULTILINE | re.IGNORECASE,
)


def is_irace_scenario(path: Path, text: str) -> bool:
    """Ours may have any name too, but it sets `target`, which irace does not know."""
    return path.suffix.lower() != ".toml" and not _TARGET.search(text)


def translated(path: Path, folder: Path, is_earlier: bool = False) -> str:
    """The text, for a file in `folder`. Where a campaign will differ from irace is logged."""
    if key := _KEY_OF_SMAC.search(read_text(path, MEGABYTE)):
        raise InputError(
            f"{path}: it sets {key[1]}, so it is a scenario of SMAC, ParamILS or AClib, and only "
            "irace's and aosconf's can be read. `aosconf init` writes ours. An arm's space may "
            "be your PCS or ConfigSpace file as it is. The wrapper must be changed to take "
            "CONFIG_ID INSTANCE_ID SEED INSTANCE --name value ..., and to print only the cost."
        )
    from aosconf.campaign.scenario.irace.translation import translate  # it imports ConfigSpace

    translation = translate(path, folder, is_earlier)
    for note in translation.notes:
        logging.getLogger("aosconf").warning("%s: %s", path, note)
    return translation.text

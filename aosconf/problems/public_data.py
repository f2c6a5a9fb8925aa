"""Where the public data sets come from. docs/data.md says the same at more length."""

import re

_ADVICE = {
    r"cec2005/.*": (
        "CEC 2005's files are at https://github.com/P-N-Suganthan/CEC2005. "
        "Put its *_data.txt and *_M_D*.txt files in $AOSCONF_DATA/cec2005."
    ),
    r".*\.dat": (
        "QAPLIB's instances are at https://coral.ise.lehigh.edu/data-sets/qaplib/. "
        "Put the .dat and .sln files in $AOSCONF_DATA/qaplib."
    ),
    r".*\.qap": (
        "Public .qap files are at https://github.com/didoudiaz/QAP-instances. "
        "Put them in a folder under $AOSCONF_DATA."
    ),
    r".*\.ctr": (
        "The FAP08 archive is that of Montemanni and Smith (Computers & Operations Research 37, "
        "2010). Put its .ctr files in $AOSCONF_DATA/fap08."
    ),
    r".*\.scen": (
        "COST 259's scenarios are at https://fap.zib.de/problems/COST259/. "
        "Put the .scen files in $AOSCONF_DATA/cost259."
    ),
}


def where_to_get(written: str) -> list[str]:
    """Advice for a missing file, if its name is like those of a public data set."""
    return [text for name, text in _ADVICE.items() if re.fullmatch(name, written, re.IGNORECASE)]

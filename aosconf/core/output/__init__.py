"""The one place that writes into users' folders.

A file is replaced only if aosconf wrote it and nobody has changed it since, and it is replaced
whole or not at all. `Outputs` is for files that aosconf names, and `write_file` for one that the
user names.
"""

from aosconf.core.output.folder import Outputs
from aosconf.core.output.named import check_file, write_file

__all__ = ["Outputs", "check_file", "write_file"]

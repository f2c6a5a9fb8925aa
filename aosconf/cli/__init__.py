"""The command line. Each module adds its commands in `register(app)`.

A command imports what it needs when it runs, to keep start-up short.
"""

import io
import logging
import pkgutil
import re
import sys
from contextlib import suppress
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from aosconf import __version__
from aosconf.core.dependencies import blaming_untested_libraries
from aosconf.core.errors import InputError

app = typer.Typer(
    help="Tune it offline or control it online? Design adaptive evolutionary algorithms.",
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for found in pkgutil.iter_modules(__path__):
    if found.name not in ("common", "solutions"):
        import_module(f"{__name__}.{found.name}").register(app)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"aosconf {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Results go to standard output and the rest to standard error. Bad input exits with 2."""
    logger = logging.getLogger("aosconf")
    logger.addHandler(logging.StreamHandler())
    logger.setLevel(logging.INFO)
    logger.propagate = False
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal has “ or −
    try:
        try:
            with blaming_untested_libraries():
                app(prog_name="aosconf")
        finally:
            _flush()
    except InputError as error:
        _fail(str(error), 2)
    except BrokenPipeError:  # the reader has seen enough
        sys.exit(1)
    except OSError as error:
        _fail(f"{error.filename}: " * bool(error.filename) + f"{error.strerror or error}.", 1)
    except MemoryError:
        _fail("out of memory. Allow more, or use a smaller instance or population.", 1)


def _flush() -> None:
    try:
        print(end="", flush=True)
    except OSError:
        with suppress(OSError):
            sys.stdout.close()  # or Python would try again as it exits, and complain
        raise


def _fail(message: str, status: int) -> NoReturn:
    message = re.sub(r"(\S{500})\S{100,}(\S{40})", r"\1…\2", message)  # it may quote a huge word
    print(f"error: {message}", file=sys.stderr)
    sys.exit(status)

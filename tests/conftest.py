import os
import signal
import socket
import subprocess
import sys
import urllib.request
import warnings
from pathlib import Path

import pytest
from hypothesis import settings

from aosconf.core.jit import COMPILED

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50 if COMPILED else 8, database=None
)
settings.load_profile("seeded")


def pytest_configure():
    # A shell starts a background job with SIGINT ignored, and the tests' processes would inherit
    # that. A handler, by contrast, gives way to the default in each new process.
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(items):
    for item in items:
        if not COMPILED and item.get_closest_marker("compiled"):
            item.add_marker(pytest.mark.skip(reason="needs compiled kernels"))


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files."""
    folder = os.environ.get("AOSCONF_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the public benchmark files: set AOSCONF_DATA")
    return Path(folder)


@pytest.fixture(scope="session")
def cli():
    """Runs the command line in a real process."""

    def call(*arguments, **options):
        command = [sys.executable, "-m", "aosconf", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, check=False, **options)

    return call


@pytest.fixture(scope="session")
def cocopp(tmp_path_factory):
    """cocopp, which finds each list of archives that it would download to be empty."""

    def no_download(url, destination):
        with open(destination, "w") as file:  # noqa: PTH123
            file.write(repr([("_url_", url.rpartition("/")[0])]))

    def no_network(*arguments, **options):
        pytest.fail("cocopp reached for the network")

    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        cache = str(tmp_path_factory.mktemp("cocopp"))
        patch.setattr("platformdirs.user_cache_dir", lambda *arguments, **options: cache)
        patch.setattr(urllib.request, "urlretrieve", no_download)
        patch.setattr(socket, "getaddrinfo", no_network)
        patch.setattr(socket.socket, "connect", no_network)
        import cocopp
    return cocopp

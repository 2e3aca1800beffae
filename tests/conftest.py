"""Makes property tests repeatable, and finds the VeriPB that `make` installs."""

import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("documents", "support")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")

_TOOLS = Path(__file__).resolve().parent.parent / ".tools" / "bin"
os.environ["PATH"] += os.pathsep + str(_TOOLS)

# A shell's background job ignores Ctrl-C, and the commands that we interrupt would inherit that.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

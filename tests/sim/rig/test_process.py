import signal

import pytest

# The child ignores its input and SIGTERM, and has a child of its own.
PARENT = """
import signal, subprocess, time
from pcflight_sim.rig.process import guarded
signal.signal(signal.SIGINT, signal.default_int_handler)
with guarded(["sh", "-c", "trap '' TERM; sleep 200 & sleep 200"], *[subprocess.DEVNULL] * 3):
    time.sleep(200)
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_descendant_outlives_its_parent(parent, number):
    started = parent("-c", PARENT)
    started.wait_until(lambda names: names.count("sleep") == 2)
    started.process.send_signal(number)
    started.wait_until(lambda names: not names)
    assert started.process.wait() == -number

import subprocess
import sys

STUCK = """
import os, signal, threading
from interpi.core.runtime import signals
signals.STOP_SECONDS = 0.1
signals.exit_on_termination()
try:
    os.kill(os.getpid(), signal.SIGTERM)
finally:
    threading.Event().wait()
"""


def test_a_process_that_hangs_while_it_stops_is_ended_and_says_where():
    ended = subprocess.run([sys.executable, "-c", STUCK], capture_output=True, text=True, timeout=60, check=False)
    assert (ended.returncode, "threading.py" in ended.stderr) == (1, True)

"""Turns a request to stop into an ordinary exit, so that the last process out stops the database."""

import logging
import multiprocessing
import os
import signal
import threading
from types import FrameType

LOG_FORMAT = "%(asctime)s %(levelname)s [%(process)d] %(message)s"


def exit_on_termination() -> None:
    def stop(number: int, frame: FrameType | None) -> None:
        signal.signal(number, signal.SIG_IGN)
        raise SystemExit(128 + number)

    if threading.current_thread() is threading.main_thread():
        for name in ("SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) is signal.SIG_DFL:
                signal.signal(number, stop)


def start_helper_process() -> None:
    """It logs as its server does, and does not outlive `kill -9` of the process that people know of."""

    def stop_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os.kill(os.getpid(), signal.SIGTERM)

    logging.basicConfig(format=LOG_FORMAT)
    logging.getLogger("interpi").setLevel(logging.INFO)
    exit_on_termination()
    threading.Thread(target=stop_with_parent, daemon=True).start()

"""A search process: it reads jobs on standard input, and answers each on standard output.

One thread does nothing but read. So it can stop a job that is running, and it ends the process the
moment that the pipe closes, which also happens when the agent is killed.
"""

import math
import os
import pickle
import sys
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread

from ..core.ordering.budget import BrokenOff, Meter
from .rules import todays_rules

STOP = b"stop"  # from the agent, in place of a job
NO_RESULT = b"none"  # for a job that was stopped or that failed
_NICENESS = 10  # where cores are few, the agent's loop goes first


def _serve() -> None:
    jobs: SimpleQueue[tuple[bytes, Meter]] = SimpleQueue()
    Thread(target=_read, args=(jobs,), daemon=True).start()
    while True:
        job, meter = jobs.get()
        answer = NO_RESULT
        # A job that fails is run again by the agent, which logs the fault and tells its sender.
        with suppress(BrokenOff, Exception), meter.running():
            answer = pickle.dumps(pickle.loads(job).run())
        try:
            pickle.dump(answer, sys.stdout.buffer)
            sys.stdout.buffer.flush()
        except OSError:
            os._exit(0)


def _read(jobs: SimpleQueue[tuple[bytes, Meter]]) -> None:
    meter = Meter(math.inf)
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            if (message := pickle.load(sys.stdin.buffer)) == STOP:
                meter.is_stopped = True
            else:
                jobs.put((message, meter := Meter(math.inf)))
    os._exit(0)


if __name__ == "__main__":
    if sys.argv[1] != todays_rules():
        sys.exit("loadtrim has been upgraded under a running agent; restart it")
    with suppress(AttributeError, OSError):  # not every system has it, or allows it
        os.nice(_NICENESS)
    _serve()

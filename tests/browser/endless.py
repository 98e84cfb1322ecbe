"""The dashboard with simulations that never reach their last step.

A test of what a page does during a simulation would otherwise race the simulation's end.
"""

import sys
import time

from sdlab.cli import main
from sdlab.jobs import Job

COMMAND = [sys.executable, __file__]
run_to_the_end = Job.run


def run_without_end(job, progress):
    def report(done):
        progress(done)
        while done == job.steps - 1:  # until `progress` raises, because a control has moved
            time.sleep(0.05)
            progress(done)

    return run_to_the_end(job, report)


if __name__ == "__main__":
    Job.run = run_without_end
    sys.exit(main())

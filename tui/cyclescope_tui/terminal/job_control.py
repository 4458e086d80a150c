"""The process as a job of the user's shell."""

import os
import signal


def has_shell(terminal: int) -> bool:
    """Whether something could continue this job, were it stopped.

    A shell with job control gives each job a process group of its own. Under ``ssh -t host
    command`` there is only the session's first group, however many scripts lie in between.
    """
    try:
        os.tcgetpgrp(terminal)
    except OSError:
        return False
    return os.getpgrp() != os.getsid(0)


def in_background(terminal: int) -> bool:
    """Whether the terminal belongs to another job."""
    try:
        return os.tcgetpgrp(terminal) not in (os.getpgrp(), 0)
    except OSError:  # Job control does not apply: it is not our controlling terminal, or is gone.
        return False


def stop_job() -> None:
    """Stop as ctrl+z does, wrapper scripts included, and return once continued.

    Unlike SIGSTOP, SIGTSTP is discarded by the kernel if the job's shell has died.
    """
    handler = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
    try:
        os.killpg(os.getpgrp(), signal.SIGTSTP)
    finally:
        signal.signal(signal.SIGTSTP, handler)

"""`ctower` in a process of its own, to which something is about to happen."""

import io
import multiprocessing
import signal
import sys

from ctcore.cli import main

if "forkserver" in multiprocessing.get_all_start_methods():
    # Each process then starts in milliseconds, with everything imported.
    _PROCESSES = multiprocessing.get_context("forkserver")
    _PROCESSES.set_forkserver_preload(["ctcore.cli"])
else:
    _PROCESSES = multiprocessing.get_context("spawn")


def start(words, *, die_at_byte=None):
    """With `die_at_byte`, it is killed in the very write that takes a file past that size."""
    process = _PROCESSES.Process(target=_run, args=(list(map(str, words)), die_at_byte))
    process.start()
    return process


def _run(words, die_at_byte):
    if die_at_byte:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (die_at_byte, die_at_byte))
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    sys.stdout = sys.stderr = io.StringIO()
    sys.exit(main(words))

"""Calls one function in a second Python process, which imports it while this one does other work.

multiprocessing would fork a process that has threads, or else run the user's script again.
"""

import gc
import pickle
import subprocess
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from typing import Any, BinaryIO

from popduck.errors import PopduckError, Problem

_PROGRAM = """
import gc, os, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)  # the first process stops this one
gc.set_threshold(*{thresholds})
sys.path[:] = {path!a}
answers = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
from popduck.building.helper import serve
serve({name!r}, answers)
os._exit(0)
"""


@contextmanager
def helper(name: str) -> Iterator[Callable[..., Any]]:
    """Start the second process, and give a function that calls `name` there. It can be called only once.

    `name` is written `module:function`. The arguments and the result are pickled, and errors are raised here.
    """
    program = _PROGRAM.format(name=name, path=[str(each) for each in sys.path], thresholds=gc.get_threshold())
    with subprocess.Popen(
        [sys.executable, "-P", "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:

        def call(*arguments: object) -> Any:
            answer, _ = process.communicate(pickle.dumps(arguments))
            if process.returncode:
                cause = f"the build's second process ended with code {process.returncode}. Is memory short?"
                raise PopduckError(Problem("", "", cause))
            result, error = pickle.loads(answer)
            if error:
                raise error
            return result

        try:
            yield call
        finally:
            process.kill()


def serve(name: str, answers: BinaryIO) -> None:
    """In the second process: read the arguments, call the function, and write the pair (result, error)."""
    function = resolve_name(name)
    with answers, suppress(EOFError, BrokenPipeError):  # the first process has gone
        arguments = pickle.load(sys.stdin.buffer)
        try:
            pickle.dump((function(*arguments), None), answers)
        except Exception as error:
            error.add_note(traceback.format_exc())
            pickle.dump((None, error), answers)

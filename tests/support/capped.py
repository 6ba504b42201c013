"""Commands run under a cap on time and memory, so that a limit which fails cannot take the machine along.

One process imports the package, and forks for each command.
"""

import gc
import json
import os
import subprocess
import sys
from pathlib import Path

from commands import Ran, repairsim_command

CPU_SECONDS = 30
MEMORY_BYTES = 1_500_000_000


def capped(commands, folder):
    """What each command gave. A negative status is the signal that ended it, and 1 is a traceback.

    A command is its arguments, and the most bytes that it may write to one file or None.
    """
    (folder / "commands.json").write_text(json.dumps(commands, default=str), encoding="utf-8")
    alone = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    # -B: the cap on a file would also cut short the bytecode of whatever is first imported under it.
    subprocess.run([sys.executable, "-B", __file__], cwd=folder, env=alone, check=True)
    return [Ran(*each) for each in json.loads((folder / "answers.json").read_text(encoding="utf-8"))]


def _answer(arguments, room):
    import resource
    import signal
    import traceback

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    signal.alarm(10 * CPU_SECONDS)
    if room is not None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    try:
        return repairsim_command(*arguments)
    except BaseException:
        return Ran(1, "", traceback.format_exc())


def _forked(arguments, room):
    ours, theirs = os.pipe()
    if not (child := os.fork()):
        try:
            with os.fdopen(theirs, "w") as pipe:
                json.dump(_answer(arguments, room), pipe)
        finally:
            os._exit(0)
    os.close(theirs)
    with os.fdopen(ours) as pipe:
        text = pipe.read()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return json.loads(text) if text and not status else Ran(status or 1, "", "it passed a cap")


if __name__ == "__main__":
    from repairsim import loading  # noqa: F401

    gc.freeze()  # or each fork would copy all that was imported
    answers = [_forked(*each) for each in json.loads(Path("commands.json").read_text(encoding="utf-8"))]
    Path("answers.json").write_text(json.dumps(answers), encoding="utf-8")

"""The command `treeglob`, which is also `python -m treeglob`."""

import signal
import sys

from ._native import run_command


def main() -> int:
    # Python would act on Ctrl-C only after the command has finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())

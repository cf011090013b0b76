"""The `pmedian` command."""

import signal
import sys

from pmedian._native import command


def main() -> int:
    # Python would put Ctrl-C off until the command returns. A solve sets its own handler.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command(["pmedian", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())

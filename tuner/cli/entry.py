"""Chooses the command, and turns errors and signals into exit statuses."""

import logging
import os
import signal
import sys
from typing import NoReturn

from tuner.cli.commands import COMMANDS, other_commands, tune_command
from tuner.cli.paramils_flags import translate
from tuner.inputs.errors import InputError, RunError

# What shells report after Ctrl-C: 128 plus the signal's number.
INTERRUPTED = 130
# Windows lacks the last.
_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def _interrupt(*_: object) -> NoReturn:
    for number in _SIGNALS:
        signal.signal(number, signal.SIG_IGN)  # ending the runs must not be interrupted in turn
    raise KeyboardInterrupt


def main() -> None:
    for number in _SIGNALS:
        if number.name != "SIGHUP" or signal.getsignal(number) is not signal.SIG_IGN:  # nohup is to be obeyed
            signal.signal(number, _interrupt)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    warnings = logging.StreamHandler()
    warnings.setFormatter(logging.Formatter("Warning: %(message)s"))
    logging.getLogger("tuner").addHandler(warnings)
    arguments = sys.argv[1:] or ["--help"]
    try:
        if arguments[0] in COMMANDS:
            other_commands(arguments, prog_name="tune")
        else:
            tune_command(translate(arguments), prog_name="tune")
    except (InputError, RunError) as error:
        from tuner.report.blocks import printable

        print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # what standard output still holds may be the cause
        sys.exit(f"Error: {error}")

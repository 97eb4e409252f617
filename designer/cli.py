"""The `kingpost` command: alone or with a file it opens the window; anything else is a command, which needs no Qt."""

import os
import sys
from pathlib import Path

COMMANDS = ("run", "analyze", "show", "report", "convert", "compare")


def main() -> int:
    # The matrices here are small: more threads only slow them, and make the last digits depend on the machine.
    for library in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(library, "1")
    arguments = sys.argv[1:]
    if _asks_for_window(arguments):
        if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
            print(
                "kingpost: There is no display for the window. For the commands, type kingpost --help.", file=sys.stderr
            )
            return 2
        from designer.app import main as open_window

        return open_window(Path(arguments[0]) if arguments else None)
    from designer.commands.application import execute

    return execute(arguments)


def _asks_for_window(arguments: list[str]) -> bool:
    if len(arguments) != 1:
        return not arguments
    word = arguments[0]
    return word not in COMMANDS and not word.startswith("-") and (bool(Path(word).suffix) or Path(word).is_file())


if __name__ == "__main__":
    sys.exit(main())

"""One module for each command: `add_arguments(parser)` and `run(arguments) -> exit status`."""

from .._support.console import print_plainly

# Here, since every command is loaded before it prints anything, its help included.
print_plainly()

"""The exit statuses other than 0. docs/commands.md lists them."""

CHECK_FAILED = 1  # or the workbooks differ
BAD_INPUT = 2
OUR_OWN_FAULT = 70  # EX_SOFTWARE
INTERRUPTED = 130

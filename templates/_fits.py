"""What every fitted model shows and promises."""

from fishsheets.builder import Expression, where

SETTLED = 1e-5  # the largest move of the last step, on the log scale
# A fit that closes in slowly is then up to ten such steps from the end.
BOUND = 10 * SETTLED


def verdict(last_move: Expression, steps: int) -> Expression:
    return where(last_move < SETTLED, f"Converged in {steps} steps", f"NOT converged in {steps} steps")

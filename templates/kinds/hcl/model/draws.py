"""The errors that are made of the random draws."""

from fishsheets.builder import Expression, exp


def lognormal(deviation: Expression, normal: Expression) -> Expression:
    """A multiplier with a mean of 1."""
    return exp(deviation * normal - deviation**2 / 2)

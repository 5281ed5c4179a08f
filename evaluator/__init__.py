"""Reads, recomputes, stores values and compares. It knows no fish, but for `reference`.

Only `reference` is public. This file imports nothing, so that a reference method loads on its own.
"""

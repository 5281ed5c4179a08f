"""The examples: one folder each, with its input files."""

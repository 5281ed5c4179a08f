"""Public. Each method in plain numpy, written from its equations: arrays in, arrays out."""

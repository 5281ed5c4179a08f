"""From the user's files to the cells that `inputs.py` declares, and back. It has no equation."""

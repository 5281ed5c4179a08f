"""A user's own stock, under any of the laws."""

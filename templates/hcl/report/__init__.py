"""The 1997 report's own experiment: its 16 model stocks and 10 laws."""

"""Exact and enclosed real numbers, series and searches. Internal, and free of statistics."""

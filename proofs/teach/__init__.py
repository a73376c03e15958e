"""Summation by parts. Like the search it is untrusted: the checker proves each line it writes."""

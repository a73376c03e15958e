"""The papers' printed figures, and their recomputation. Internal: use `exactcap reproduce`."""

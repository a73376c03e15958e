"""Reference values for other implementations. Internal: use `exactcap.vectors` and `audit`."""

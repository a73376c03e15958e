"""One file for each sampling design. Use them through the `exactcap` package."""

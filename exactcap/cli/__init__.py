"""Arguments in, text or JSON out. Internal: the `exactcap` command is the interface."""

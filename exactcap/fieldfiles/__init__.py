"""Read field data as people save it. Internal: use `exactcap.read_survey`."""

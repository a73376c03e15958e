"""Posterior regions, inverted tests and normal approximations. Internal."""

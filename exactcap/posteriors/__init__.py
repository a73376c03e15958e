"""What the models share or lean on: the `Posterior` class, priors, and special distributions."""

"""Work across models: a survey's data, checks of fit, totals, and planning."""

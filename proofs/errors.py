"""What the proofs package raises."""


class ClaimError(ValueError):
    """The text cannot be read, is too large, or has conditions that nothing meets."""


class InvalidCertificate(ValueError):
    """The certificate does not prove its claim."""


class OverBudget(InvalidCertificate):
    """The check was given up, so the certificate is not known to be right or wrong."""

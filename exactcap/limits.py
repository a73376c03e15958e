"""The limits that docs/limits.md states."""

from fractions import Fraction

DIGITS = 100_000
"""Significant digits of one result."""

INPUT_DIGITS = 200_000
"""Digits in the numerator or denominator of an input."""

COUNT = 10**30
"""Animals in any count given to a model."""

FRACTION_PLACES, SMALL_COUNT = (300, 60), 10_000
"""A quadrat's fraction is at least 1e-300 up to a small count, and 1e-60 above it."""

PARAMETER = 10**1010
"""Size of a distribution's parameter or argument: a margin above SEARCH."""

EXACT_BITS = 2**27
"""Size of an exact fraction before it is reduced."""

EXTRA_BITS = 2**15
"""Precision beyond that asked for, spent on a near tie or on cancellation."""

SEARCH = 10**1000
"""Size of a quantile or of an interval's end."""

TERMS = 4_000_000
"""Terms of one sum that are added one at a time."""

SERIES_BITS = 4_500
"""Precision of a sum that is too long to add term by term: 1,000 digits and a margin."""

BALL_BITS = 34_500
"""Precision of a long sum whose steps are not rational: 10,000 digits and a margin."""

TABLE = 100_000
"""Values that are listed one at a time: table rows, prior weights, a range of true values."""

TRIALS = 10_000
"""Probabilities given to `poisson_binom`."""

SAMPLES = 300
"""Samples, counts or days in one survey."""

GROUPS = 5_000
"""Groups in one file."""

CONVOLUTION = 5_000_000
"""Masses, over all its groups, for the interval of a total."""

PRECISION = Fraction(1, 1000)
"""The finest relative precision for a sample size."""

SEEN = 2_000
"""Animals seen, for the day-effects methods that sum over them."""

INVERTED = 10**7
"""The observed count, or its complement if smaller, in the tests that can have gaps."""

OUTCOMES = 5_000
"""Outcomes whose regions are found for one coverage."""

JOBS = 256
"""Processes."""

VECTORS = 10**9
"""Seeded vectors for one function."""

FILE_BYTES = 100 * 2**20
"""Size of a file that is read, and of a workbook once unpacked."""

ROWS = 2_000_000
"""Rows of a file."""

COLUMNS = 20_000
"""Columns of a file."""

CELLS = 30_000_000
"""Cells of a file."""

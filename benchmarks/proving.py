"""Proving and proofreading, against the time to import SymPy."""

import tempfile
from pathlib import Path

from harness import growth, python

STEPS = [
    r"\sum_{k=0}^{n} (k+#) \binom{n}{k} p^k (1-p)^{n-k} = np + #",
    r"\sum_{k=1}^{n} (2k + #) = n(n+1) + # n",
    r"\sum_{k \ge 0} (k+#) \frac{\lambda^k}{k!} = (\lambda + #) e^{\lambda}",
    r"\int_0^\infty (x + #) \lambda e^{-\lambda x} \, dx = \frac{1}{\lambda} + #",
    r"\frac{#}{p} + \frac{#}{1-p} = \frac{#}{p(1-p)}",
]


def proofread(folder, count, turn):
    """A paper of so many different true steps."""
    steps = (STEPS[i % len(STEPS)].replace("#", str(2 + i + turn)) for i in range(count))
    prose = r"Let $n \ge 1$, $0 < p < 1$ and $\lambda > 0$. Then"
    path = Path(folder) / "paper.tex"
    path.write_text("\n\n".join(rf"{prose} \[ {step}. \]" for step in steps))
    python("-m", "exactcap", "proofread", str(path))


def import_sympy(turn):
    python("-c", "import sympy")


def run():
    growth(
        "import sympy, then `exactcap verify`",
        import_sympy,
        lambda i: python("-m", "exactcap", "verify"),
        10,
        3,
    )
    with tempfile.TemporaryDirectory() as folder:

        def paper(count):
            return lambda turn: proofread(folder, count, turn)

        growth("import sympy, then proofreading 20 steps", import_sympy, paper(20), 10, 3)
        growth("proofreading 20 steps, then 200", paper(20), paper(200), 12, 1)

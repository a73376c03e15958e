"""By parts, for terms with a factor that is not hypergeometric.

Each method recognises one such factor, and writes its lines as trees. The checker proves each.
"""

from proofs.teach.beyond.degrees import Degrees
from proofs.teach.beyond.logarithms import Logarithms
from proofs.teach.beyond.sequences import Sequences

METHODS = (Sequences, Degrees, Logarithms)

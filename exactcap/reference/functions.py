"""The functions that have reference values, by names such as "hypergeom.sf"."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from gmpy2 import mpq

from exactcap import distributions
from exactcap.arithmetic.numbers import Number, choice, infinity, rational, shown
from exactcap.arithmetic.value import Value, added, constant
from exactcap.errors import InputError, LimitError
from exactcap.models.counts import counts
from exactcap.models.marked import marked
from exactcap.models.petersen import petersen
from exactcap.models.proportion import proportion
from exactcap.models.quadrat import quadrat
from exactcap.models.schnabel import schnabel
from exactcap.models.unseen import unseen

Truth = Value | int | float
"""A float is an infinity."""

Inputs = tuple[float, ...]
"""The argument, where the function has one, and then the parameters."""

_NUDGE = mpq(1, 2**80)


@dataclass(frozen=True)
class Family:
    make: Callable[..., Any]
    parameters: tuple[str, ...]
    real: tuple[str, ...] = ()
    continuous: bool = False
    repeats: bool = False  # its parameters, once for each sample or trial


def _declared(family: Any) -> Family:
    kinds = family.signature()
    real = tuple(name for name, kind in kinds.items() if kind != "Count")
    is_list = any(kind.startswith("Iterable") for kind in kinds.values())
    make = (lambda *entries, **place: family(entries, **place)) if is_list else family
    return Family(make, tuple(kinds), real, hasattr(family, "pdf"), is_list)


# The first release's eight come first, so that its seeded files begin as they did.
_FIRST = "binom", "hypergeom", "nbinom", "nhypergeom", "betabinom", "betanbinom", "beta", "poisson"
FAMILIES = {x: _declared(getattr(distributions, x)) for x in (*_FIRST, *distributions.__all__)}

MODELS = {
    "petersen": Family(petersen, ("marked", "caught", "recaptured")),
    "quadrat": Family(quadrat, ("count", "fraction"), ("fraction",)),
    "proportion": Family(proportion, ("successes", "trials"), continuous=True),
    "marked": Family(marked, ("population", "caught", "recaptured")),
    "schnabel": Family(
        lambda *x: schnabel(x[::2], x[1::2]), ("caught", "recaptured"), repeats=True
    ),
    "counts": Family(lambda *x: counts(x), ("count",), repeats=True),
    "unseen": Family(unseen, ("seen", "days", "sightings")),
}

_COMMON = "cdf", "sf", "logcdf", "logsf", "ppf", "isf", "mean", "var"
_OF_LOGS = "ppf_log", "isf_log"
_ENDS = "lower", "upper"


def _usual(family: Family) -> tuple[str, ...]:
    density = "pdf" if family.continuous else "pmf"
    return density, f"log{density}", *_COMMON


@dataclass(frozen=True)
class Function:
    family_name: str
    method: str

    @classmethod
    def read(cls, name: str) -> Function:
        families = FAMILIES | MODELS
        head, _, method = str(name).partition(".")
        family = families[choice(head, "the distribution", families)]
        ends = _ENDS * (head in MODELS)
        if method.rpartition("-")[2] not in ends:
            choice(method, f"the function of {head}", _usual(family) + _OF_LOGS + ends)
        return cls(head, method)

    def __str__(self) -> str:
        return f"{self.family_name}.{self.method}"

    @property
    def family(self) -> Family:
        return FAMILIES.get(self.family_name) or MODELS[self.family_name]

    @property
    def argument(self) -> str | None:
        """x is a point, q a probability, and level that of an interval."""
        if self.method in ("mean", "var"):
            return None
        if self.method.endswith(_ENDS):
            return "level"
        return "q" if self.method.startswith(("ppf", "isf")) else "x"

    @property
    def is_step(self) -> bool:
        """Whether its values are whole numbers."""
        real_ends = self.method.startswith(("score", "wald"))
        return self.argument in ("q", "level") and not (self.family.continuous or real_ends)

    @property
    def placing(self) -> tuple[str, ...]:
        """The inputs that may follow the parameters, as in SciPy."""
        if self.family_name in MODELS or self.family.repeats:
            return ()
        return ("loc", "scale") if self.family.continuous else ("loc",)

    def names(self, count: int) -> tuple[str, ...]:
        """Of its inputs, when it is given this many."""
        first, each = (self.argument,) if self.argument else (), self.family.parameters
        times = max((count - len(first)) // len(each), 1) if self.family.repeats else 1
        needed = first + each * times
        if not len(needed) <= count <= len(needed + self.placing):
            optional = " ..." if self.family.repeats else "".join(f" [{x}]" for x in self.placing)
            raise InputError(
                f"{self} takes {(' '.join(first + each) + optional).strip()}, "
                f"but {count} numbers were given."
            )
        return (needed + self.placing)[:count]

    def is_real(self, name: str) -> bool:
        if name in ("x", "loc", "scale"):
            return self.family.continuous
        return name in ("q", "level", *self.family.real)

    def arguments(self, inputs: Sequence[float]) -> list[Any]:
        """What another implementation is given: ints for counts, and one list of trials."""
        typed = [
            x if self.is_real(name) or not x.is_integer() else int(x)
            for x, name in zip(inputs, self.names(len(inputs)), strict=True)
        ]
        start = int(self.argument is not None)
        is_list = self.family.repeats and self.family_name in FAMILIES
        return [*typed[:start], typed[start:]] if is_list else typed

    def frozen(self, inputs: Sequence[Number], **place: Number) -> Any:
        """The distribution that these inputs are about."""
        named = list(zip(self.names(len(inputs)), inputs, strict=True))[self.argument is not None :]
        place |= {name: x for name, x in named if name in self.placing}
        return self.family.make(*(x for name, x in named if name not in self.placing), **place)

    def __call__(self, inputs: Sequence[Number], **place: Number) -> Truth:
        frozen, first = self.frozen(inputs, **place), inputs[: self.argument is not None]
        if self.argument == "level":
            method, _, end = self.method.rpartition("-")
            result = getattr(frozen.interval(*first, method or None), end)
            if result is None:
                raise InputError(f"{self} has no value here, since the region is empty.")
        elif self.method in _OF_LOGS:
            result = getattr(frozen, self.method[:3])(*first, log=True)
        else:
            result = getattr(frozen, self.method)(*first)
        return result  # type: ignore[no-any-return]

    def condition(self, inputs: Sequence[Number], truth: Truth) -> float | None:
        """Relative change of the result over relative change of an input, summed over the real
        inputs, each lowered by 2**-80 of itself. It has three digits, and below 1e-6 is 0.
        It is None where it has no meaning, or is past a limit.
        """
        if self.is_step or not isinstance(truth, Value):
            return None
        try:
            return self._condition(inputs, truth) if truth else None
        except LimitError:
            return None

    def _condition(self, inputs: Sequence[Number], truth: Value) -> float:
        changes = []
        for i, name in enumerate(self.names(len(inputs))):
            if self.is_real(name) and not infinity(inputs[i]) and inputs[i]:
                nudged = self([*inputs[:i], inputs[i] * (1 - _NUDGE), *inputs[i + 1 :]])
                if isinstance(nudged, float):
                    return math.inf
                changes.append(abs(nudged / truth - 1))
        total = added(changes) / _NUDGE
        return float(total.digits(3)) if total > mpq(1, 10**6) else 0.0


def expand(names: str | Iterable[str], *, with_logs: bool = False) -> list[Function]:
    """A family's name stands for all its usual functions, and no name for every family."""
    functions = []
    for name in [names] if isinstance(names, str) else list(names) or FAMILIES:
        family = (FAMILIES | MODELS).get(name)
        methods = _usual(family) + _OF_LOGS * with_logs + _ENDS * (name in MODELS) if family else ()
        functions += [Function(name, method) for method in methods] or [Function.read(name)]
    return list(dict.fromkeys(functions))


def to_double(given: Number, name: str) -> float:
    """The double nearest to an input."""
    if isinstance(given, float) and not math.isnan(given):
        return given
    double = infinity(given) or float(constant(rational(given, name)))
    if math.isinf(double) and not infinity(given):
        raise LimitError(f"{name} is {shown(given)}, which is too large for a double.")
    return double


def exactly(doubles: Iterable[float]) -> list[Any]:
    """Doubles as the binary fractions they are, not as the decimals they print as."""
    return [x if math.isinf(x) else mpq(x) for x in doubles]


def spell_call(function: Function | str, inputs: Iterable[float]) -> str:
    return f"{function}({', '.join(map(spell_double, inputs))})"


def spell_double(x: float) -> str:
    return repr(x).removesuffix(".0") if x or math.copysign(1, x) > 0 else "-0.0"

"""The catalogue: the papers' identities, and three that are false as printed."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib.resources import files
from types import MappingProxyType

from proofs.verdict import TIMEOUT, Verdict, prove


@dataclass(frozen=True)
class Identity:
    name: str
    source: str
    claim: str
    given: tuple[str, ...]
    functions: tuple[str, ...]
    true: bool

    def verify(self, timeout: float = TIMEOUT) -> Verdict:
        """By the same route as any other claim."""
        return prove(self.claim, self.given, functions=self.functions, timeout=timeout)


def _entries() -> Iterator[Identity]:
    for e in json.loads(files("proofs").joinpath("catalogue.json").read_text(encoding="utf-8")):
        given, functions = tuple(e["given"]), tuple(e.get("functions", ()))
        yield Identity(e["name"], e["source"], e["claim"], given, functions, e["true"])


catalogue: Mapping[str, Identity] = MappingProxyType({entry.name: entry for entry in _entries()})

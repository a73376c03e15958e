"""The checks of a model's assumptions, as data and in plain words."""

from __future__ import annotations

from typing import Any

from exactcap.studies.survey import Survey

Checks = dict[str, dict[str, Any]]


def checks_of(survey: Survey, model: str) -> Checks:
    checks: Checks = {}
    if model in ("schnabel", "unseen") and (found := survey.catchability()):
        checks["catchability"] = {
            "doubtful": found.doubtful,
            "p_value": found.p_value,
            "certified": False,
            "chao": found.chao,
        }
    if survey.looks_like_removal():
        checks["removal"] = {"suspected": True}
    return checks


def in_words(checks: Checks) -> list[tuple[str, str]]:
    """Labels and sentences, to stand beside the interval."""
    said = []
    if "removal" in checks:
        removal = (
            "These data look like a removal study: no animal comes back. This model is not for "
            "them, and its interval means nothing there. Use a depletion method."
        )
        said.append(("CAUTION", removal))
    test = checks.get("catchability")
    if test is None:
        return said
    p = test["p_value"]
    if p is None:
        return [*said, ("catchability", "there are too few recaptures or occasions to test it")]
    chance = "p < 0.0001" if p < 1e-4 else f"p = {p}"
    if test["doubtful"]:
        unequal = (
            f"Some animals were caught more often than equal catchability allows ({chance}, "
            "approximate and uncertified). The interval assumes it, and so is probably too low."
        )
        bound = f"{test['chao']:.1f}, an estimated least population, which lets animals differ"
        return [*said, ("CAUTION", unequal), ("Chao's bound", bound)]
    fine = f"no sign that animals differ ({chance}, approximate and uncertified)"
    return [*said, ("catchability", fine)]


def in_brief(checks: Checks) -> str:
    """For a group's row in a table."""
    said = ["looks like a removal study"] * ("removal" in checks)
    if checks.get("catchability", {}).get("doubtful"):
        chao = checks["catchability"]["chao"]
        said.append(f"unequal catchability, so probably too low; Chao's lower bound is {chao:.1f}")
    return "; ".join(said)

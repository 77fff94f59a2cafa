"""Brings the manifest of an older format up to date, in memory. A saved model is never written to.

An older model's own tables are not used: they are derived again from its source files, into the cache. So a new
format may change any table freely, and needs a step here only for the manifest.
"""

from collections.abc import Callable
from typing import Any

Content = dict[str, Any]


def _from_format_1(content: Content) -> Content:
    """It had no hash for each file, and called the policy `habits`."""
    rest = {key: value for key, value in content.items() if key != "habits"}
    return {**rest, "policy": content["habits"], "hashes": {}}


def _from_format_2(content: Content) -> Content:
    """Its gates' cut-offs were compiled in. They are spelled out here, so that new defaults leave old models alone."""
    policy = dict(content["policy"])
    judges_standard_words = policy.pop("questions_words", False)
    # Its triage forest and four rules only saved time. Today's filter asks a forest about other sites, so these go.
    draft = {"evidence_in_careful_text": 3.0, "margin": 3.0, "margin_if_often_wrong": 6.5}
    draft |= {"often_wrong": 0.025, "words": 10, "faint": 0.1}
    has_draft = policy.pop("passes_plain_words", False)
    policy |= {
        "judges_standard_words": judges_standard_words,
        "name_parts_stay": True,
        "building": None,
        "shortest_open_part": 5,
        "taught_confidence": 0.99,
        "settled_confidence": 0.9,
        "vowels": "aeiouy",
        "one_letter_words": "ai",
        "trust": {"kept_often": 6, "weight_of_a_change": 4, "common_prior": -14.5},
        "filter": {"screening": True, "draft": draft if has_draft else None, "triage": False},
        "screening": {
            "least_evidence": -2.0 if policy.get("unknown_words_change") else 0.5,
            "evidence_of_a_guess": 6.0,
            "prior_weight": 0.4,
            "most_prior_gain": 8.0,
            "remembered_odds": 1.0,
            "most_changes": 0.5,
        },
        "guessing": {"likely": 0.5, "gain": 3.0, "gain_if_remembered": 1.0, "gain_of_a_revision": 7.5},
        "shortlist": {
            "size": 6 if judges_standard_words else 4,
            "least_probability": 0.004 if judges_standard_words else 0.02,
            "shortest_run_together": 6,
        },
    }
    return {**content, "policy": policy}


_STEPS: dict[int, Callable[[Content], Content]] = {1: _from_format_1, 2: _from_format_2}
FORMAT = max(_STEPS) + 1


def migrated(content: Content, version: int) -> Content:
    for older in range(version, FORMAT):
        content = _STEPS[older](content)
    return content

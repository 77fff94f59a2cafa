"""Rankers order a token's candidates, the token as written among them, and may look at the sentence.

One token, from the proposals to the edit, as `combine explain wit --in "come wit me"` shows it:

1. Protection (`combine.text.protection`). All three are standard words, which change only if their context speaks
   against them. The context network finds that `with` fits far better than `wit`, so `wit` stays in play.
2. Proposals. Each system lists candidates with scores of its own: `with`, `what`, `white` and more.
3. `fusion.py` merges the lists by position alone. The papers' rankers start from that order: `rules.py` takes its head,
   `lm/` reorders it with n-gram models, and `fuzzy/` with matches in a corpus.
4. `learned/`, the default, takes the lists with their scores. Its first forest judges each candidate as a spelling of
   `wit`, and keeps the best few. Its second weighs those against `wit` itself, between `come` and `me`.
5. The ranker returns a `ScoredSite`, with the probabilities of `wit` and of each candidate. `adjust/` may change them.
6. `decide.py` finds `with` sure enough. `combine.text.edits` gives it the token's capitals, and makes the `Edit`.

`base.py` is the contract of a ranker, and `gates.py` lists all that can stop a token.
Each ranker's fitting lies beside it.
"""

RANKERS = {
    "learned": "combine.rank.learned.score",
    "rules": "combine.rank.rules",
    "lm": "combine.rank.lm.ranker",
    "fuzzy": "combine.rank.fuzzy.ranker",
}
"""Each module satisfies `base.RankerModule`."""

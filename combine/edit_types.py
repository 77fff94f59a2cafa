"""The type of an edit, after Melero et al., section 2.3.1."""

from blockseg.spelling import fold, squeeze, without_accents


def edit_type(original: str, replacement: str) -> str:
    token, word = fold(original), fold(replacement)
    if token == word:
        return "capitalization"
    token, word = without_accents(token), without_accents(word)
    if token == word:
        return "accent"
    token, word = "".join(filter(str.isalnum, token)), "".join(filter(str.isalnum, word))
    if token == word:
        return "spacing"
    # As in the paper, a repeated letter counts as a spelling error, since intent cannot be told from a slip.
    token, word = squeeze(token, 1), squeeze(word, 1)
    shortened = len(token) <= 0.8 * len(word) or (word.endswith("ing") and token == word[:-1])
    return "informal" if shortened or any(map(str.isdigit, token)) else "spelling"

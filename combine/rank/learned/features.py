"""Every feature of the learned ranker: its name, and what it means.

A saved forest refers to features by these names, and is bound to columns when its model opens. So features can be
added anywhere, but a name must keep its meaning: to change one, add a feature under a new name.

Priors and frequencies are natural logarithms; n-gram scores are to base 10. A "token" may be two with a space between
them, if they could merge, and a "candidate" may be several words. A value that does not apply is `MISSING`.
"""

from collections.abc import Iterable, Mapping

from combine.context.ngrams import WORD_MODELS
from combine.systems import SYSTEMS

# The first forest. These are computed in native/rank/features/word_features.h.
CANDIDATE = {
    "is_token": "1 in the row of the token as written",
    "proposers": "the share of the systems asked that propose the candidate",
    "best_rank": "its best rank in any system's list, from 0",
    "reciprocal_ranks": "the mean over the systems of 1 / (rank + 1)",
    "prior": "its prior in the lexicon",
    "frequency": "how often the candidate is written, by wordfreq",
    "frequency_gain": "its frequency minus the token's",
    "prior_gain": "its prior minus the token's",
    "listed": "1 if a dictionary has all its words",
    "attested": "1 if standard text has all its words",
    "name": "1 if any of its words takes a capital",
    "rare": "1 if any of its words is only in large dictionaries, or informal",
    "words": "how many words it has",
    "length": "how many characters it has",
    "shortest_word": "the length of its shortest word",
    "times_an_answer": "how many different tokens the training pairs correct to it",
    "distance": "its edit distance from the token",
    "relative_distance": "that distance divided by the longer length",
    "distance_squeezed": "the distance once runs of one letter are cut to one",
    "distance_plain": "the distance without accents and punctuation",
    "distance_consonants": "the distance between the consonants alone",
    "distance_sound": "the distance between the phonetic keys",
    "letters_added": "its characters outside the longest common subsequence",
    "letters_dropped": "the token's characters outside that subsequence",
    "length_change": "its length minus the token's",
    "common_start": "how many characters at the start it shares with the token",
    "common_end": "how many at the end",
    "marks_added": "its punctuation marks minus the token's",
    "accents_added": "its characters outside ASCII minus the token's",
    "remembered": "how often training text turned the token into the candidate",
    "remembered_share": "that count as a share of the token's occurrences",
    "list_rank": "its rank among the token's answers in lists of pairs",
}
TOKEN = {
    "token_length": "how many characters the token has",
    "token_prior": "its prior in the lexicon",
    "token_frequency": "how often it is written, by wordfreq",
    "token_listed": "1 if a dictionary has it",
    "token_attested": "1 if standard text has it",
    "token_name": "1 if it usually takes a capital",
    "token_rare": "1 if it is only in large dictionaries, or informal",
    "token_words": "1, or 2 for tokens that could merge",
    "token_digits": "how many digits it has",
    "token_longest_run": "its longest run of one character",
    "token_vowels": "the share of vowels in it",
    "token_marks": "how many punctuation marks it has",
    "token_accents": "how many characters outside ASCII it has",
    "token_seen": "how often it occurs in the training text",
    "token_kept_share": "the share of those times in which it stayed",
    "token_in_lists": "how many answers lists of pairs give it",
    "token_an_answer": "how many different tokens the training pairs correct to it",
    "systems_asked": "how many systems were asked",
}
# These are for a token that is no standard word, in a model whose policy builds words. See native/rank/building.h.
BUILDING = {
    "respelled": "1 if the policy's respellings alone make the candidate of the token",
    "parts": "how many parts it has, if it was built as a compound or is the token and reads as one",
    "parts_score": "about the log probability of those parts together",
    "parts_gain": "that score minus the token's",
    "parts_unattested": "how many of the parts are no standard words",
    "parts_rarest": "the prior of the rarest",
    "parts_compounds": "how many words of the lexicon are compounds of its least usual modifier, linked as it is",
    "mended_length": "the length of the part that it puts in place of one of the token's",
    "mended_gain": "that part's frequency minus the frequency of the part as written",
    "mended_was_standard": "1 if the part as written is a standard word",
    "mended_remembered": "1 if the training pairs correct the one part to the other",
    "token_parts_score": "the token's parts_score",
    "token_parts_compounds": "the token's parts_compounds",
    "token_relatives": "how many words of the lexicon differ from the token only in their ending",
}
FOR_EACH_SYSTEM = {
    "rank": "the candidate's rank in the system's list, from 0, not counting the token",
    "score": "the system's score for it",
    "lead": "that score minus the best other candidate's",
    "gain": "that score minus the token's",
}

# The second forest has all of those, and these. native/rank/features/site_features.h computes the first table.
SHORTLIST = {
    "probability": "the first forest's probability of the candidate, given that the token must change",
    "shortlist_rank": "its rank on the shortlist: 0 for the token, then from 1",
    "best_probability": "the probability of the first forest's best candidate",
    "best_distance": "that candidate's distance_squeezed",
    "best_gain": "that candidate's frequency_gain",
}
# This table and REST_OF_SENTENCE are computed in native/rank/features/line_features.h.
SENTENCE = {
    "shape": "the token's letter case, as a `Shape`",
    "starts": "1 if a capital would be usual here",
    "sentence_length": "how many words the sentence has",
    "capitals": "the share of them that begin with a capital",
    "doubtful": "the share of them that are not trusted words",
    "addresses": "how many handles, hashtags and links it has",
    "first_capital": "1 unless its first word is in lower case",
    "code_follows": "1 if inline code or a formula stands next after the token",
    "before_shape": "the letter case of the token before",
    "before_class": "what that token is, as a `LineFeatures::Neighbour`",
    "after_shape": "the letter case of the token after",
    "after_class": "what that token is, as a `LineFeatures::Neighbour`",
}
# These are computed in native/rank/features/ngram_features.h. PMI is how much likelier words are together than apart.
FOR_EACH_WORD_MODEL = {
    "unigram": "the candidate's score without context",
    "left": "its PMI with the words before",
    "right": "its PMI with the words after",
    "pmi": "how much likelier the candidate is between its neighbours than alone",
    "pmi_gain": "that PMI minus the token's",
    "gain": "the score of the whole window minus the score with the token in it",
    "lead": "the score of the whole window minus the best on the shortlist",
    "token_pmi": "the token's PMI",
    "overall": "the PMI plus the log of `probability`, minus the best such sum on the shortlist",
}
# These are for a model with a context network, whose scores are natural logarithms.
# See native/rank/features/site_features.h.
NETWORK = {
    "network_pmi": "how much likelier the network finds the candidate here than anywhere",
    "network_token_pmi": "the same for the token",
    "network_pmi_gain": "the candidate's PMI minus the token's",
    "network_prior": "the candidate's prior in the network's text",
    "candidate_capitals": "if the token has a capital: the share of the candidate's occurrences in text that have one",
    "network_gain": "its PMI plus its prior, minus the same for the token",
    "network_lead": "that sum minus the best on the shortlist",
    "network_best_gain": "the highest network_gain of any candidate",
    "network_evidence": "network_pmi_gain plus the log of `probability`",
    "network_evidence_lead": "that evidence minus the best on the shortlist",
    "network_best_evidence": "the best evidence on the shortlist",
}
# These are computed in native/context/word_forms.h.
WORD_FORM = {
    "text_count": "how often standard text has the token",
    "text_capitals": "the share of those times in which it has a capital",
    "in_large_list": "1 if a large list of rare words has it",
    "in_word_list": "1 if a far longer list has it, which holds obsolete and scientific words too",
    "in_name_list": "1 if a long list of names and places has it",
    "in_term_list": "1 if a list of technical terms and products has it",
    "letters_mean": "the mean log probability of its letters, by a 4-gram model of the lexicon",
    "letters_worst": "the lowest of those",
    "prefixed": "if it is a word with a prefix, how many words have that prefix",
    "suffixed": "if it is a word with a suffix, how many words have that suffix",
    "compound": "if it is two words, the prior of the rarer",
    "foreign_gain": "its highest frequency in another language, minus that in this one",
}
REST_OF_SENTENCE = {
    "line_errors": "how many other tokens are no trusted words and have a likely correction",
    "line_error_share": "that number as a share of the words",
    "line_remembered": "how many are no trusted words and were changed in the training pairs",
    "line_shortenings": "how many are numbers or trusted words that mostly stand for something else",
    "line_guess_fit": "the mean PMI of what those and the errors probably stand for: low if they are right",
    "line_fitting_guesses": "how many of those guesses the network finds likely",
    "line_suspects": "the share of the trusted words that a confusion would fit better",
    "line_fit": "the mean PMI of the trusted words",
    "line_frequency": "their mean frequency, which is high in plain and low in technical writing",
    "line_missing_capitals": "how many words lack a capital that they always take",
    "line_marks": "the share of the tokens that are punctuation or numbers",
    "line_full_stops": "how many marks end a sentence",
    "line_foreign": "the mean foreign_gain of the words",
    "line_terms": "how many are rare words without a likely correction, names apart",
    "line_term_share": "that number as a share of the words",
    "line_letters": "how many are single letters without a likely correction, `a` and `i` apart",
    "line_accents": "the share of the words that have a letter outside ASCII",
    "line_plain_words": "how many words there are if none has such a letter, else 0",
    "line_lost_accents": "how many have none, but probably stand for a word that has",
    "line_regional": "how many are among the policy's regional words",
    "line_repeats": "how many are the same as the token",
    "near_foreign": "the sum of foreign_gain over three tokens on either side",
    "near_doubtful": "how many of those are no trusted words",
    "beside_joiner": "how many hyphens or slashes stand next to the token",
}

# The triage forest has these, WORD_FORM and a few of the others. native/rank/triage.h computes them.
BEFORE_THE_SYSTEMS = {
    "doubt": "why the site is in doubt, as a `Doubts::Kind` of native/rank/survey.h",
    "screening_evidence": "for a suspect: its best confusion's lead in fit, plus that confusion's log odds",
    "screening_fit": "for a suspect: how much likelier the network finds it here than anywhere",
    "confusion_prior": "for a suspect: the prior of that confusion in the network's text",
    "changed_share": "the share of the token's occurrences in the training text that were changed",
    "likely_errors": "for a suspect or a merge: how many tokens of the sentence have a likely correction",
    "merged_frequency": "for a merge: the frequency of the word that it gives",
    "merged_gain": "that frequency minus the sum of the two tokens'",
    "rarer_part": "for a merge: the lower of the two tokens' frequencies",
    "familiarity": "the token's `Familiarity`, of native/text/familiarity.h",
    "not_lower_share": "the share of the sentence's words that are not in lower case",
    "unknown_share": "the share of them that are in lower case, and neither trusted nor remembered",
    "remembered_words": "how many are no trusted words and were changed in the training pairs",
    "mean_frequency": "the mean frequency of all the sentence's words",
    "beside_foreign": "the sum of foreign_gain over two tokens on either side",
    "beside_rarest": "the lowest frequency among those",
    "other_signs": "how many of the token's characters are not a to z",
    "prior_at_one_edit": "the prior of the commonest word that is one edit away",
    "prior_at_two_edits": "the same for two edits, if the token is long, and neither trusted nor in standard text",
    "prior_of_split": "the prior of the best words that it could be cut into, for each letter, if it is such a token",
}
_ALSO_FOR_TRIAGE = (
    *("token_length", "token_frequency", "token_longest_run", "line_foreign"),
    *("shape", "before_shape", "after_shape", "sentence_length", "first_capital"),
)

FORMER_NAMES = {
    "rivals": "systems_asked",
    "chance": "probability",
    "chance_rank": "shortlist_rank",
    "best_chance": "best_probability",
    "marks": "addresses",
    "before_standing": "before_class",
    "after_standing": "after_class",
    **{
        f"{model}_{former}": f"{model}_{name}"
        for model in WORD_MODELS
        for former, name in {
            "alone": "unigram",
            "bond": "pmi",
            "bond_gain": "pmi_gain",
            "token_bond": "token_pmi",
        }.items()
    },
}
"""As forests of format 1 call them."""


class Schema:
    """The features of one forest, with the column that each has in this process."""

    def __init__(self, meanings: Mapping[str, str]) -> None:
        self.meanings = meanings
        self.names = list(meanings)
        self.column = {name: column for column, name in enumerate(self.names)}

    def columns(self, names: Iterable[str]) -> list[int]:
        return [self.column[name] for name in names]


def word_schema() -> Schema:
    return Schema(CANDIDATE | TOKEN | BUILDING | _for_each(SYSTEMS, FOR_EACH_SYSTEM))


def context_schema() -> Schema:
    ngrams = _for_each(WORD_MODELS, FOR_EACH_WORD_MODEL)
    return Schema(
        {**word_schema().meanings, **SHORTLIST, **SENTENCE, **ngrams, **NETWORK, **WORD_FORM, **REST_OF_SENTENCE}
    )


def triage_schema() -> Schema:
    others = context_schema().meanings
    return Schema(BEFORE_THE_SYSTEMS | WORD_FORM | {name: others[name] for name in _ALSO_FOR_TRIAGE})


def _for_each(prefixes: Iterable[str], meanings: Mapping[str, str]) -> dict[str, str]:
    return {f"{prefix}_{name}": meaning for prefix in prefixes for name, meaning in meanings.items()}

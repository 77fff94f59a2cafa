// What the lexicon and the training pairs say of a token.
#pragma once
#include "text/memory.h"

// Safest first. Saved triage forests hold these numbers.
enum Familiarity : uint8_t {
    SETTLED,
    REAL_WORD,   // it would be settled, had the training pairs not changed it
    REMEMBERED,  // it is no trusted word, and the training pairs changed it
    NEW
};

struct KnownWords {
    // Training text settles a token that it keeps 6 times, and 24 times more for each time that it changes it.
    static constexpr int KEPT_OFTEN = 6, WEIGHT_OF_A_CHANGE = 4;
    // A word that only large dictionaries list is trusted from this log frequency: once in two million words.
    static constexpr double COMMON_PRIOR = -14.5;
    enum Trust { DICTIONARY, LEXICON, NONE };  // as SETTLED_WORDS in text/policy.py

    Lexicon lexicon;
    Memory memory;
    Trust trust;

    bool is_trusted(View token) const {
        if (trust == NONE) return false;
        if (trust == LEXICON) return lexicon.find(token) >= 0 || lexicon.is_standard(token);
        View word = lexicon.without_possessive(token);
        int kind = lexicon.kind(word);
        return kind & Lexicon::LISTED &&
               ((kind & (Lexicon::NAME | Lexicon::RARE)) != Lexicon::RARE || lexicon.log_prior(word) > COMMON_PRIOR);
    }

    Familiarity familiarity(View token) const {
        Outcomes outcomes = memory.outcomes(token);
        if (outcomes.kept >= KEPT_OFTEN * (1 + WEIGHT_OF_A_CHANGE * int64_t(outcomes.changed)) &&
            !outcomes.has_taught_change)
            return SETTLED;
        if (is_trusted(token)) return outcomes.has_change ? REAL_WORD : SETTLED;
        return outcomes.has_change ? REMEMBERED : NEW;
    }
};

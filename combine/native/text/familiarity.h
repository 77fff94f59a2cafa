// What the lexicon and the training pairs say of a token.
#pragma once
#include "text/memory.h"
#include "text/policy.h"

// Safest first. Saved triage forests hold these numbers.
enum Familiarity : uint8_t {
    SETTLED,
    REAL_WORD,   // it would be settled, had the training pairs not changed it
    REMEMBERED,  // it is no trusted word, and the training pairs changed it
    NEW
};

struct KnownWords {
    Lexicon lexicon;
    Memory memory;
    SettledWords settled_words;
    Policy::Trust trust;

    bool is_trusted(View token) const {
        if (settled_words == SettledWords::NONE) return false;
        if (settled_words == SettledWords::LEXICON) return lexicon.find(token) >= 0 || lexicon.is_standard(token);
        View word = lexicon.without_possessive(token);
        int kind = lexicon.kind(word);
        return kind & Lexicon::LISTED && ((kind & (Lexicon::NAME | Lexicon::RARE)) != Lexicon::RARE ||
                                          lexicon.log_prior(word) > trust.common_prior);
    }

    Familiarity familiarity(View token) const {
        Outcomes outcomes = memory.outcomes(token);
        if (outcomes.kept >= trust.kept_often * (1 + trust.weight_of_a_change * int64_t(outcomes.changed)) &&
            !outcomes.has_taught_change)
            return SETTLED;
        if (is_trusted(token)) return outcomes.has_change ? REAL_WORD : SETTLED;
        return outcomes.has_change ? REMEMBERED : NEW;
    }
};

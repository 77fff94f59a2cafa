// Tells the names and rare terms that need no second thought, and so saves asking the systems about them.
//
// The forests leave nearly all such words alone, and in edited prose they are about half of the new word types.
#pragma once
#include "distance.h"
#include "word_forms.h"

struct Plainness {
    bool in_lower_case = false, with_capitals = false;
    bool inside_a_sentence = false;  // with a first capital, where none is usual
};

class PlainlyRight {
    static constexpr float COMMONER = 2.5;      // nats by which a word must be commoner to have been meant
    static constexpr size_t LONG_WORD = 9;      // letters, from which two slips still leave a word recognizable
    static constexpr float COMMON_PRIOR = -15;  // what such a word needs to have been meant

    EditIndex edits;

    static bool is_flooded(View word) {
        for (size_t i = 2; i < word.size(); ++i)
            if (word[i] == word[i - 1] && word[i] == word[i - 2]) return true;
        return false;
    }

  public:
    explicit PlainlyRight(const EditIndex& edits) : edits(edits) {}

    // For a word that the training pairs never changed, and that is too rare to be screened.
    Plainness of(const Text& word, bool is_trusted, const WordForms& forms) const {
        const Lexicon& lexicon = forms.lexicon;
        if (is_flooded(word)) return {};
        bool is_in_text = forms.is_in_text(word), is_used = is_trusted || is_in_text || forms.is_in_large_list(word);
        float least_prior = lexicon.log_frequency(word) + COMMONER;
        for (auto [other, distance] : edits.near(word, !is_used && word.size() >= LONG_WORD ? 2 : 1))
            if (lexicon.priors[other] > (distance > 1 ? std::max(least_prior, COMMON_PRIOR) : least_prior))
                return {false, is_in_text, is_in_text};
        return {is_used, is_in_text, true};
    }
};

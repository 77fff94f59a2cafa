// Tells the names and rare terms that need no second thought, by rules that cost less than triage.h.
//
// The forests leave nearly all such words alone, and in edited prose they are about half of the new word types.
#pragma once
#include <mutex>

#include "context/word_forms.h"
#include "distance.h"
#include "spelling.h"
#include "text/hash_cache.h"
#include "text/policy.h"
#include "text/token.h"

// Safe in threads.
class PlainlyRight {
    static constexpr size_t CACHE_SLOTS = 1 << 15;

    Policy::PlainWords limits;
    EditIndex edits;
    const WordForms& forms;
    std::mutex lock;
    HashCache<bool> searched{CACHE_SLOTS};

    bool is_near_a_commoner_word(const Token& token, bool is_used) {
        std::lock_guard guard(lock);
        uint64_t hash = token.hash.value();
        if (const bool* found = searched.find(hash)) return *found;
        const Array<float>& priors = forms.lexicon.priors;
        float least_prior = forms.lexicon.log_frequency(token.folded) + limits.commoner;
        int most_edits = !is_used && token.folded.size() >= limits.long_word ? 2 : 1;
        auto is_commoner = [&](uint32_t other) { return priors[other] > least_prior; };
        for (auto [other, distance] : edits.near_among(token.folded, most_edits, is_commoner))
            if (distance <= 1 || priors[other] > limits.common_prior) return searched.add(hash, true);
        return searched.add(hash, false);
    }

  public:
    PlainlyRight(Policy::PlainWords limits, const EditIndex& edits, const WordForms& forms)
        : limits(limits), edits(edits), forms(forms) {}

    // For a word that the training pairs never changed, and that is too rare to be screened.
    // `is_inside`: a word stands before the token, so that a capital would not be usual.
    bool holds(const Token& token, bool is_trusted, bool is_inside) {
        if (longest_run_in(token.folded) >= limits.flooded_run) return false;
        bool is_in_text = forms.is_in_text(token.folded), is_used = is_trusted || is_in_text;
        if (token.shape != LOWER && is_in_text) return true;
        bool seems_right = token.shape == LOWER ? is_used : token.shape == TITLE && is_inside;
        return seems_right && !is_near_a_commoner_word(token, is_used);
    }
};

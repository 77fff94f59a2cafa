// Reads a token as words that ran together.
#pragma once
#include "lexicon.h"

// Most strings of one to three letters are in some word list, so a short part must be a common word.
inline bool can_be_part(const Lexicon& lexicon, View part) {
    constexpr float LEAST_PRIOR_BY_LENGTH[] = {0, -5.5, -8, -11.5};
    int index = lexicon.find(part);
    if (index < 0 || part.size() >= std::size(LEAST_PRIOR_BY_LENGTH)) return index >= 0;
    return lexicon.priors[index] >= LEAST_PRIOR_BY_LENGTH[part.size()] &&
           !(lexicon.kinds[index] & (Lexicon::NAME | Lexicon::RARE));
}

// The likeliest reading as two or more words, spelled exactly: `thisismine` is `this is mine`. Empty if there is none.
inline Text best_split(const Lexicon& lexicon, View token) {
    // For each position: the best log probability of words that reach it, and those words.
    std::vector<std::pair<double, Text>> reached(token.size() + 1, {NEVER, {}});
    reached[0].first = 0;
    for (size_t start = 0; start < token.size(); ++start) {
        const auto& [score, words] = reached[start];
        TextHash hash;
        for (size_t end = start; score > NEVER && end < token.size(); ++end)
            lexicon.index.prefetch((hash = hash.with(token.substr(end, 1))).value());
        for (size_t end = start + 1; score > NEVER && end < token.size() + (start > 0); ++end)
            if (View part = token.substr(start, end - start); can_be_part(lexicon, part))
                if (double total = score + lexicon.log_prior(part); total >= reached[end].first)
                    reached[end] = std::max(reached[end], {total, start ? words + U' ' + Text(part) : Text(part)});
    }
    return reached.back().second;
}

// A word n-gram model, as the rankers query it. Scores are base-10 logarithms.
#pragma once
#include <optional>

#include "lexicon.h"

using Words = std::vector<View>;

struct WordModel {
    static constexpr View START = U"<s>", END = U"</s>";
    static constexpr size_t SIDE = 2;  // how many words on either side bear on a word's score
    virtual ~WordModel() = default;

    // The unigram score, or nothing for a word that the model lacks.
    virtual std::optional<double> alone(View word) const = 0;

    // The score of `words` after `left`, and that of `right` after both. The sides hold up to SIDE words.
    virtual std::pair<double, double> fit(const Words& left, const Words& words, const Words& right) const = 0;

    struct Fit {
        double alone, own, after;  // the first is not a number if the model lacks a word
    };

    // Both of those, for each of several texts between the same sides.
    virtual std::vector<Fit> fit_each(const Words& left, const Words& texts, const Words& right) const {
        std::vector<Fit> fits;
        for (View text : texts) {
            Words words = words_of(text);
            double sum = 0;
            for (View word : words) sum += alone(word).value_or(NOT_A_NUMBER);
            auto [own, after] = fit(left, words, right);
            fits.push_back({sum, own, after});
        }
        return fits;
    }
};

// The scores of single-letter edits, log P(source letter | target letter). smt/letter_edits.py estimates them.
#pragma once
#include "tables.h"

struct LetterModel {
    // Letter ids, which number the rows (source) and columns (target) of `scores`. The alphabet follows these two.
    static constexpr uint32_t NO_LETTER = 0, RARE_LETTER = 1, FIRST_LETTER = 2;
    // The size of the table of ids. Letters from this code point up (Chinese, for one) all count as rare.
    static constexpr size_t CODE_POINTS = 0x2000;
    std::vector<uint8_t> ids;
    Array<float> scores;
    size_t size;

    LetterModel(const Text& alphabet, Array<float> scores)
        : ids(CODE_POINTS, RARE_LETTER), scores(scores), size(alphabet.size() + FIRST_LETTER) {
        for (size_t i = 0; i < alphabet.size(); ++i)
            if (alphabet[i] < CODE_POINTS) ids[alphabet[i]] = i + FIRST_LETTER;
    }
    uint32_t id(char32_t letter) const { return letter < CODE_POINTS ? ids[letter] : RARE_LETTER; }

    // By target id: the score of writing that letter as `source`, and of leaving it out.
    const float* given_target(char32_t source) const { return scores.data + id(source) * size; }
    const float* deleted() const { return scores.data + NO_LETTER * size; }
};

// What a token's capitals mean depends on its sentence.
//
// A `Sentence` here is anything with `size()`, `isolated`, and a `Token` and its `lettering` at each position:
// one of a batch, or one that Python holds.
#pragma once
#include "text/token.h"

// Whether a capital would be usual here: only handles, quotes and the like stand between it and a full stop.
template <class Sentence>
bool starts_at(const Sentence& sentence, size_t position) {
    while (position--)
        if (const Token& before = sentence[position]; before.ends_sentence || before.is_inside_sentence)
            return before.ends_sentence || sentence.isolated;
    return true;
}

// Whether it is written mostly in capitals.
template <class Sentence>
bool shouts(const Sentence& sentence) {
    size_t words = 0, in_capitals = 0;
    for (size_t position = 0; position < sentence.size(); ++position)
        if (Lettering token = sentence.lettering(position); token.protection == OPEN && !token.is_one_character)
            ++words, in_capitals += token.shape == UPPER;
    return 2 * in_capitals > words;
}

template <class Sentence>
bool has_capitals_of_a_name(const Sentence& sentence, size_t position) {
    Shape shape = sentence[position].shape;
    return shape == MIXED || (shape == TITLE && !starts_at(sentence, position));
}

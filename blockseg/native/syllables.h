// Finds the position of each piece of a word in its syllable, and in the word.
#pragma once
#include "tables.h"

// All of a piece that syllables depend on is a sum of these. See `_sound` in blockseg/blocks.py.
enum Sound : uint8_t { SILENT = 1, HAS_VOWEL = 2, BEGINS_WITH_VOWEL = 4, MAY_START_CLUSTER = 8, MAY_END_CLUSTER = 16 };
enum Position : uint8_t { BEGINS, INSIDE, LAST, POSITIONS };

// Writes, for each piece, POSITIONS times its position in the syllable, plus that in the word.
// A syllable takes the consonant before its vowel, or two if they are a cluster such as `br` or `pl`.
inline void find_positions(const uint8_t* sounds, size_t count, uint8_t* positions) {
    std::fill_n(positions, count, INSIDE);
    for (size_t vowel = 0, previous = count; vowel < count; ++vowel) {
        if (!(sounds[vowel] & HAS_VOWEL)) continue;
        if (size_t start = vowel; previous < count) {
            if (sounds[start] & BEGINS_WITH_VOWEL && start - 1 > previous && !(sounds[start - 1] & SILENT)) {
                --start;
                start -=
                    start - 1 > previous && sounds[start] & MAY_END_CLUSTER && sounds[start - 1] & MAY_START_CLUSTER;
            }
            positions[start] = BEGINS;
        }
        previous = vowel;
    }
    for (size_t i = 0; i < count; ++i) {
        bool is_last = i + 1 == count;
        Position in_syllable = !i || positions[i] == BEGINS            ? BEGINS
                               : is_last || positions[i + 1] == BEGINS ? LAST
                                                                       : INSIDE;
        positions[i] = POSITIONS * in_syllable + (!i ? BEGINS : is_last ? LAST : INSIDE);
    }
}

// Simplified forms of a token. blockseg/spelling.py has the others.
#pragma once
#include "tables.h"
#include "unicode.h"

// Cuts runs of one letter to `length`. Digits are exempt: `1000` is not a stretched `10`.
inline Text squeezed(View token, size_t length) {
    Text kept;
    kept.reserve(token.size());
    for (size_t i = 0, run = 0; i < token.size(); ++i) {
        run = i && token[i] == token[i - 1] ? run + 1 : 1;
        if (run <= length || is_decimal(token[i])) kept += token[i];
    }
    return kept;
}

// The length of the longest run of one character.
inline int longest_run_in(View token) {
    int longest = 0;
    for (size_t i = 0, run = 0; i < token.size(); ++i)
        longest = std::max<int>(longest, run = i && token[i] == token[i - 1] ? run + 1 : 1);
    return longest;
}

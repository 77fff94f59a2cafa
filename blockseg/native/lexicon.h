// What a lexicon says of a spelling. blockseg/lexicon.py builds the tables, and explains kinds and hidden words.
#pragma once
#include "tables.h"

// The words of a folded text, which has single spaces between them.
inline std::vector<View> words_of(View text) {
    std::vector<View> words;
    for (size_t start = 0; start < text.size(); start += words.back().size() + 1)
        words.push_back(text.substr(start, text.find(U' ', start) - start));
    return words;
}

inline bool starts_with(View text, View start) { return text.substr(0, start.size()) == start; }
inline bool is_ascii(View text) {
    return std::all_of(text.begin(), text.end(), [](char32_t letter) { return letter < 128; });
}
inline bool has_space(View text) { return text.find(U' ') != View::npos; }

struct Lexicon {
    static constexpr float UNKNOWN = -22;                               // as in lexicon.py
    static constexpr int LISTED = 1, ATTESTED = 2, NAME = 4, RARE = 8;  // likewise
    HashIndex index;
    Array<uint8_t> capitalized;  // 1 for a word that is not written as it is folded
    Strings sounds;
    Array<float> priors;
    Array<uint8_t> kinds;
    HashIndex spellings;  // all that wordfreq has counted, words or not
    Array<float> frequencies;
    Text possessive;

    // The index of a word that is not hidden, or -1.
    int find(View word) const {
        int found = index.find(word);
        return found >= 0 && priors[found] > NEVER ? found : -1;
    }

    int kind(View word) const {
        int found = index.find(word);
        return found >= 0 ? kinds[found] : 0;
    }

    View without_possessive(View word) const {
        size_t stem = word.size() - std::min(word.size(), possessive.size());
        return word.substr(stem) == possessive ? word.substr(0, stem) : word;
    }

    bool is_standard(View word) const {
        if (kind(word) & (LISTED | ATTESTED)) return true;
        View stem = without_possessive(word);
        return stem.size() < word.size() && is_standard(stem);
    }

    // Of one word or several.
    double log_prior(View text) const {
        size_t space = text.find(U' ');
        int found = find(text.substr(0, space));
        return (found >= 0 ? priors[found] : UNKNOWN) + (space == View::npos ? 0 : log_prior(text.substr(space + 1)));
    }

    double log_frequency(View word) const {
        int found = spellings.find(word);
        return found >= 0 ? frequencies[found] : frequencies.size ? UNKNOWN : log_prior(word);
    }

    bool takes_capital(View word) const {
        int found = index.find(word);
        return found >= 0 && capitalized[found];
    }
};

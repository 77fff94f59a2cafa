// Cuts an English word that has no pronunciation into blocks, and guesses their phones.
#pragma once
#include <unordered_map>

#include "tables.h"

using Piece = std::pair<View, View>;  // letters, and phones with spaces between them

// A block's usual phones, and where it is guessed. See `_Where` in blockseg/phonetic.py.
struct Guess {
    Text phones;
    bool at_start, at_end;
    Text before, not_before;

    bool fits(bool starts_word, View rest) const {
        auto comes = [&](const Text& letters) { return !rest.empty() && letters.find(rest[0]) != Text::npos; };
        if (at_start || at_end) return (at_start && starts_word) || (at_end && rest.empty());
        return before.empty() ? !comes(not_before) : comes(before);
    }
};

class PhoneGuesser {
    static constexpr size_t SHORTEST_WITH_SILENT_E = 4;  // letters; the last of a shorter word sounds, as in `the`
    std::unordered_map<uint64_t, Guess> guesses;         // by the hash of a block
    size_t longest_block = 1;

    Piece longest_piece(View word, size_t start) const {
        for (size_t length = std::min(longest_block, word.size() - start); length; --length) {
            auto found = guesses.find(hash_text(word.substr(start, length)));
            if (found != guesses.end() && found->second.fits(!start, word.substr(start + length)))
                return {word.substr(start, length), found->second.phones};
        }
        return {word.substr(start, 1), {}};
    }

  public:
    void add(View block, Guess guess) {
        longest_block = std::max(longest_block, block.size());
        guesses[hash_text(block)] = std::move(guess);
    }

    std::vector<Piece> guess(View word) const {
        std::vector<Piece> pieces;
        for (size_t end = 0; end < word.size();) {
            auto& [letters, phones] = pieces.emplace_back(longest_piece(word, end));
            end += letters.size();
            if (letters == U"c" && end < word.size() && View(U"eiy").find(word[end]) != View::npos) phones = U"S";
            if (letters == U"y" && pieces.size() == 1) phones = U"Y";
            if (letters == U"e" && end == word.size() && end >= SHORTEST_WITH_SILENT_E) phones = {};
        }
        return pieces;
    }
};

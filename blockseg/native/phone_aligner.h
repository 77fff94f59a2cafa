// Aligns a word's letters with its phones at the least cost. blockseg/phonetic.py describes the method.
#pragma once
#include <unordered_map>

#include "lexicon.h"
#include "phone_guesser.h"

class PhoneAligner {
    // Only the ratios of the costs matter.
    static constexpr int BLOCK_COST = 10;     // for a block that spells its phones as the table says
    static constexpr int SILENT_COST = 16;    // for a letter without a phone
    static constexpr int MISMATCH_COST = 45;  // for each phone given to a letter that the table does not read so
    // A block of this many letters costs 1 less, so that on a tie `ght` beats `gh` and `tion` beats `t`.
    static constexpr size_t LONG_BLOCK_LENGTH = 3;
    static constexpr size_t MAX_MISMATCHED_PHONES = 4;  // the most that one letter may take against the table

    // By the hash of a block: its readings, each with a space after every phone.
    std::unordered_map<uint64_t, Texts> readings;
    size_t longest_block = 0;

    struct Path {  // the cheapest way to spell so many phones with some letters
        size_t phones;
        int cost;
        size_t previous_letters, previous_path;
    };

    // By the number of letters. They are kept to save allocations, so one aligner serves one thread at a time.
    std::vector<std::vector<Path>> paths;
    std::vector<std::pair<size_t, const Texts*>> blocks;  // that start at one letter, by length; the longest first

    // Empty if there is no alignment. A strict one gives no letter a phone against the table.
    std::vector<Piece> cheapest(View word, View pronunciation, bool is_strict) {
        Text spaced = Text(pronunciation) + U' ';
        std::vector<size_t> phone_starts;
        phone_starts.reserve(spaced.size() + 1);
        for (size_t i = 0; i <= spaced.size(); ++i)
            if (!i || spaced[i - 1] == U' ') phone_starts.push_back(i);
        size_t phone_count = phone_starts.size() - 1;

        paths.resize(std::max(paths.size(), word.size() + 1));
        for (auto& ends : paths) ends.clear();
        paths[0].push_back({0, 0, 0, 0});
        for (size_t position = 0; position < word.size(); ++position) {
            blocks.clear();
            for (size_t length = std::min(longest_block, word.size() - position); length; --length)
                if (auto found = readings.find(hash_text(word.substr(position, length))); found != readings.end())
                    blocks.emplace_back(length, &found->second);
            for (size_t number = 0; number < paths[position].size(); ++number) {
                const Path from = paths[position][number];
                auto step = [&](size_t letters, size_t phones, int cost) {
                    Path next{from.phones + phones, from.cost + cost, position, number};
                    if (next.phones > phone_count) return;
                    auto& ends = paths[position + letters];
                    auto known =
                        std::find_if(ends.begin(), ends.end(), [&](auto& one) { return one.phones == next.phones; });
                    if (known == ends.end())
                        ends.push_back(next);
                    else if (next.cost < known->cost)
                        *known = next;
                };
                for (auto [length, sounds] : blocks)
                    for (const Text& sound : *sounds)
                        if (starts_with(View(spaced).substr(phone_starts[from.phones]), sound))
                            step(length, std::count(sound.begin(), sound.end(), U' '),
                                 BLOCK_COST - (length >= LONG_BLOCK_LENGTH));
                step(1, 0, SILENT_COST);
                for (size_t phones = 1; !is_strict && phones <= MAX_MISMATCHED_PHONES; ++phones)
                    step(1, phones, MISMATCH_COST * phones);
            }
        }

        std::vector<Piece> pieces;
        pieces.reserve(word.size());
        for (const Path& last : paths[word.size()]) {
            const Path* path = &last;
            for (size_t end = word.size(); last.phones == phone_count && end;) {
                const Path& before = paths[path->previous_letters][path->previous_path];
                size_t first = phone_starts[before.phones], after = phone_starts[path->phones];
                pieces.emplace_back(word.substr(path->previous_letters, end - path->previous_letters),
                                    after > first ? pronunciation.substr(first, after - first - 1) : View());
                end = path->previous_letters, path = &before;
            }
        }
        std::reverse(pieces.begin(), pieces.end());
        return pieces;
    }

  public:
    explicit PhoneAligner(const std::vector<std::pair<Text, Texts>>& table) {
        for (const auto& [block, sounds] : table) {
            longest_block = std::max(longest_block, block.size());
            for (const Text& sound : sounds) readings[hash_text(block)].push_back(sound.empty() ? sound : sound + U' ');
        }
    }

    // Strictly, if that is possible.
    std::vector<Piece> align(View word, View pronunciation) {
        std::vector<Piece> pieces = cheapest(word, pronunciation, /*is_strict=*/true);
        return pieces.empty() ? cheapest(word, pronunciation, /*is_strict=*/false) : pieces;
    }
};

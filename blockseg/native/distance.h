// Edit distance, and an index that finds the strings within a given distance.
#pragma once
#include "tables.h"

// Insertions, deletions, replacements and swaps of neighbours each cost 1 (optimal string alignment).
// This is Hyyro's bit-parallel method, so only the pattern's first 64 letters count.
class Distance {
    View pattern;
    uint64_t latin[256] = {};

    uint64_t places(char32_t letter) const {
        if (letter < 256) return latin[letter];
        uint64_t bits = 0;
        for (size_t i = 0; i < pattern.size(); ++i) bits |= uint64_t(pattern[i] == letter) << i;
        return bits;
    }

  public:
    explicit Distance(View text) : pattern(text.substr(0, 64)) {
        for (size_t i = 0; i < pattern.size(); ++i)
            if (pattern[i] < 256) latin[pattern[i]] |= 1ull << i;
    }

    int to(View text) const {
        if (pattern.empty()) return text.size();
        uint64_t up = ~0ull, down = 0, diagonal = 0, before = 0, last = 1ull << (pattern.size() - 1);
        int distance = pattern.size();
        for (char32_t letter : text) {
            uint64_t here = places(letter), swapped = ((~diagonal & here) << 1) & before;
            diagonal = (((here & up) + up) ^ up) | here | down | swapped;
            uint64_t plus = down | ~(diagonal | up), minus = diagonal & up;
            distance += bool(plus & last) - bool(minus & last);
            plus = plus << 1 | 1;
            up = minus << 1 | ~(diagonal | plus);
            down = plus & diagonal;
            before = here;
        }
        return distance;
    }

    // The length of the longest common subsequence.
    int shared(View text) const {
        uint64_t row = ~0ull;
        for (char32_t letter : text) {
            uint64_t matched = row & places(letter);
            row = (row + matched) | (row - matched);
        }
        return __builtin_popcountll(~row);
    }
};

// Two strings within distance d have beginnings that become equal when at most d letters are deleted from each.
struct EditIndex {
    static constexpr size_t PREFIX = 7;
    Strings strings;
    Buckets buckets;
    EditIndex(const Strings& strings, const Buckets& buckets) : strings(strings), buckets(buckets) {}

    template <class Visit>
    static void deletions(View rest, int allowed, uint64_t state, Visit& visit) {
        if (rest.empty()) return visit(mix(state, 0));
        deletions(rest.substr(1), allowed, mix(state, rest[0]), visit);
        if (allowed) deletions(rest.substr(1), allowed - 1, state, visit);
    }

    static Buckets::Built build(const Strings& strings, int reach) {
        return Buckets::build(strings.size() * 5 * reach + 1, [&](auto file) {
            for (uint32_t i = 0; i < strings.size(); ++i) {
                auto visit = [&](uint64_t hash) { file(hash, i); };
                deletions(strings[i].substr(0, PREFIX), reach, SEED, visit);
            }
        });
    }

    // (place, distance), sorted by place.
    std::vector<std::pair<uint32_t, int>> near(const Text& text, int reach) const {
        Distance distance(text);
        std::vector<std::pair<uint32_t, int>> found;
        auto visit = [&](uint64_t hash) {
            for (auto [member, end] = buckets.find(hash); member != end; ++member) {
                View other = strings[*member];
                if (std::abs(int(other.size()) - int(text.size())) > reach) continue;
                if (int edits = distance.to(other); edits <= reach) found.emplace_back(*member, edits);
            }
        };
        deletions(View(text).substr(0, PREFIX), reach, SEED, visit);
        std::sort(found.begin(), found.end());
        found.erase(std::unique(found.begin(), found.end()), found.end());
        return found;
    }

    // The `top` best of the near strings and of `alike`, by weight * prior - distance + bonus (for those alike).
    std::vector<std::pair<Text, float>> closest(const Text& text, int reach, const std::vector<uint32_t>& alike,
                                                float bonus, const Array<float>& prior, float weight,
                                                size_t top) const {
        std::vector<std::pair<float, uint32_t>> costs;
        auto add = [&](uint32_t place, float cost) {
            if (prior[place] > NEVER) costs.emplace_back(cost - weight * prior[place], place);
        };
        Distance distance(text);
        for (uint32_t place : alike) add(place, distance.to(strings[place]) - bonus);
        for (auto [place, edits] : near(text, reach))
            if (!std::binary_search(alike.begin(), alike.end(), place)) add(place, edits);
        top = std::min(top, costs.size());
        std::partial_sort(costs.begin(), costs.begin() + top, costs.end());
        std::vector<std::pair<Text, float>> best;
        for (size_t i = 0; i < top; ++i) best.emplace_back(strings[costs[i].second], -costs[i].first);
        return best;
    }
};

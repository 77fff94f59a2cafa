// Edit distance, and an index that finds the strings within a given distance.
#pragma once
#include <utility>

#include "tables.h"

// Insertions, deletions, replacements and swaps of neighbours each cost 1 (optimal string alignment).
// This is Hyyro's bit-parallel method, so only the pattern's first 64 letters count.
class Distance {
    static constexpr size_t MAX_PATTERN_LENGTH = 64;  // letters: one for each bit of a uint64_t
    static constexpr char32_t LATIN_1_SIZE = 256;     // code points whose masks are computed in advance
    View pattern;
    uint64_t latin[LATIN_1_SIZE] = {};

    // Bit i is set if letter i of the pattern is `letter`.
    uint64_t match_mask(char32_t letter) const {
        if (letter < LATIN_1_SIZE) return latin[letter];
        uint64_t bits = 0;
        for (size_t i = 0; i < pattern.size(); ++i) bits |= uint64_t(pattern[i] == letter) << i;
        return bits;
    }

  public:
    explicit Distance(View text) : pattern(text.substr(0, MAX_PATTERN_LENGTH)) {
        for (size_t i = 0; i < pattern.size(); ++i)
            if (pattern[i] < LATIN_1_SIZE) latin[pattern[i]] |= 1ull << i;
    }

    // The bit vectors hold the differences between neighbouring cells of one column of the usual table:
    // `up` and `down` are +1 and -1 vertically, `plus` and `minus` horizontally, and `diagonal` is no difference.
    int to(View text) const {
        if (pattern.empty()) return text.size();
        uint64_t up = ~0ull, down = 0, diagonal = 0, previous_matches = 0, last = 1ull << (pattern.size() - 1);
        int distance = pattern.size();
        for (char32_t letter : text) {
            uint64_t matches = match_mask(letter), swapped = ((~diagonal & matches) << 1) & previous_matches;
            diagonal = (((matches & up) + up) ^ up) | matches | down | swapped;
            uint64_t plus = down | ~(diagonal | up), minus = diagonal & up;
            distance += bool(plus & last) - bool(minus & last);
            plus = plus << 1 | 1;
            up = minus << 1 | ~(diagonal | plus);
            down = plus & diagonal;
            previous_matches = matches;
        }
        return distance;
    }

    // The length of the longest common subsequence.
    int shared(View text) const {
        uint64_t row = ~0ull;
        for (char32_t letter : text) {
            uint64_t matched = row & match_mask(letter);
            row = (row + matched) | (row - matched);
        }
        return __builtin_popcountll(~row);
    }
};

// Two strings within distance d have beginnings that become equal when at most d letters are deleted from each.
struct EditIndex {
    // Letters that are indexed. More give fewer false hits and a larger table. Saved tables depend on it.
    static constexpr size_t PREFIX_LENGTH = 7;
    // For each string and each edit of `max_distance`. More give shorter buckets and a larger table.
    static constexpr size_t BUCKETS_PER_EDIT = 5;
    Strings strings;
    Buckets buckets;
    EditIndex(const Strings& strings, const Buckets& buckets) : strings(strings), buckets(buckets) {}

    // Calls visit(hash) for each way to delete up to `deletions_left` letters from `rest`.
    template <class Visit>
    static void deletions(View rest, int deletions_left, uint64_t state, Visit& visit) {
        if (rest.empty()) return visit(mix(state, 0));
        deletions(rest.substr(1), deletions_left, mix(state, rest[0]), visit);
        if (deletions_left) deletions(rest.substr(1), deletions_left - 1, state, visit);
    }

    static Buckets::Built build(const Strings& strings, int max_distance) {
        return Buckets::build(strings.size() * BUCKETS_PER_EDIT * max_distance + 1, [&](auto add) {
            for (uint32_t i = 0; i < strings.size(); ++i) {
                auto visit = [&](uint64_t hash) { add(hash, i); };
                deletions(strings[i].substr(0, PREFIX_LENGTH), max_distance, SEED, visit);
            }
        });
    }

    // (index, distance), sorted by index. `max_distance` must not exceed the one given to `build`.
    std::vector<std::pair<uint32_t, int>> near(const Text& text, int max_distance) const {
        return near_among(text, max_distance, [](uint32_t) { return true; });
    }

    // The same among the indices that are wanted. The others are not even read.
    template <class Wanted>
    std::vector<std::pair<uint32_t, int>> near_among(const Text& text, int max_distance, Wanted is_wanted) const {
        // Each pass asks for the memory that the next one reads, since nearly all of it is far away.
        thread_local std::vector<size_t> kept_numbers;  // to save their allocations
        thread_local std::vector<uint32_t> kept_members;
        auto& numbers = kept_numbers;
        auto& members = kept_members;
        numbers.clear();
        auto visit = [&](uint64_t hash) { numbers.push_back(buckets.number(hash)); };
        deletions(View(text).substr(0, PREFIX_LENGTH), max_distance, SEED, visit);
        for (size_t number : numbers) __builtin_prefetch(&buckets.starts[number]);
        for (size_t number : numbers) __builtin_prefetch(&buckets.members[buckets.starts[number]]);
        // The next three passes each keep some of `members`, without a branch that could not be predicted.
        size_t count = 0;
        for (size_t number : numbers) {
            auto [begin, end] = std::pair(buckets.starts[number], buckets.starts[number + 1]);
            if (members.size() < count + end - begin) members.resize(2 * (count + end - begin));
            for (size_t i = begin; i < end; ++i)
                members[count] = buckets.members[i], count += is_wanted(buckets.members[i]);
        }
        auto keep_if = [&](auto holds) {
            for (size_t i = 0, all = std::exchange(count, 0); i < all; ++i)
                members[count] = members[i], count += holds(members[i]);
        };
        constexpr size_t REMEMBERED = 512;  // a string is in several of the buckets, and this finds most repeats
        uint32_t recent[REMEMBERED];
        std::fill_n(recent, REMEMBERED, ~0u);
        keep_if([&](uint32_t member) {
            __builtin_prefetch(&strings.starts[member]);
            return std::exchange(recent[member % REMEMBERED], member) != member;
        });
        keep_if([&](uint32_t member) {
            __builtin_prefetch(strings[member].data());
            return std::abs(int(strings[member].size()) - int(text.size())) <= max_distance;
        });
        Distance distance(text);
        std::vector<std::pair<uint32_t, int>> found;
        for (size_t i = 0; i < count; ++i)
            if (int edits = distance.to(strings[members[i]]); edits <= max_distance)
                found.emplace_back(members[i], edits);
        std::sort(found.begin(), found.end());
        found.erase(std::unique(found.begin(), found.end()), found.end());
        return found;
    }

    // The `top` best of the near strings and of `sound_alikes` (sorted indices). The score is
    // prior_weight * prior - distance, plus sound_bonus for the latter. Hidden words are left out.
    std::vector<std::pair<Text, float>> closest(const Text& text, int max_distance,
                                                const std::vector<uint32_t>& sound_alikes, float sound_bonus,
                                                const Array<float>& prior, float prior_weight, size_t top) const {
        if (!top) return {};
        std::vector<std::pair<float, uint32_t>> costs;  // the lowest so far, sorted
        costs.reserve(std::min(top, strings.size()) + 1);
        // A little lower than it need be, so that rounding loses no tie.
        auto least_prior = [&](float least_cost) {
            constexpr float ROUNDING = 1e-3;
            return costs.size() < top || prior_weight <= 0
                       ? NEVER
                       : (least_cost - costs.back().first) / prior_weight - ROUNDING;
        };
        auto add = [&](uint32_t index, float cost) {
            std::pair entry(cost - prior_weight * prior[index], index);
            costs.insert(std::upper_bound(costs.begin(), costs.end(), entry), entry);
            if (costs.size() > top) costs.pop_back();
        };
        Distance distance(text);
        for (uint32_t index : sound_alikes) __builtin_prefetch(&prior[index]);
        for (uint32_t index : sound_alikes)
            if (prior[index] > least_prior(-sound_bonus)) add(index, distance.to(strings[index]) - sound_bonus);
        // The nearest come first, since most of the many farther ones then need no look.
        for (int edits = std::min(1, max_distance), least = 0; edits <= max_distance; least = ++edits)
            for (auto [index, found] : near_among(
                     text, edits, [&, limit = least_prior(least)](uint32_t other) { return prior[other] > limit; }))
                if (found >= least && !std::binary_search(sound_alikes.begin(), sound_alikes.end(), index))
                    add(index, found);
        std::vector<std::pair<Text, float>> best;
        for (auto [cost, index] : costs) best.emplace_back(strings[index], -cost);
        return best;
    }
};

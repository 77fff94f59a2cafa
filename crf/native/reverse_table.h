// The reverse look-up table: from a token to the words that the CRF may spell that way.
//
// `build` labels every word in its likeliest ways, and files `going` under `goin`, `goinn` and so on, each with the
// cost -log P(token | word). `look_up` finds a token among the sorted keys and adds the words' priors. Tokens are not
// stored: an entry's key is the high 40 bits of the token's hash, and then the word's index in the lexicon.
#pragma once
#include <deque>
#include <numeric>

#include "lattice.h"

class ReverseTable {
    // Saved tables depend on these two.
    static constexpr int WORD_INDEX_BITS = 24;
    static constexpr float STEPS_PER_NAT = 10;  // a cost is rounded to such steps, to fit in a byte
    static constexpr float MAX_STEPS = std::numeric_limits<uint8_t>::max();

    // Whatever its own threshold, a word keeps the labellings within this factor of its best...
    static constexpr float NEAR_BEST_RATIO = 20;
    // ...that have this probability, so that a flat model does not list all of its paths.
    static constexpr float MIN_NEAR_BEST_PROBABILITY = 3e-3f;

    // Nats added to a word that is found only after changing the token.
    static constexpr float RUN_COST = 4;   // a run of one letter is cut to one
    static constexpr float TYPO_COST = 7;  // a letter is dropped, or two neighbours are swapped

    // The first character of a label; see `label_of` in crf/features.py.
    static constexpr char32_t REPLACE_BLOCK = U'>', DOUBLE_LAST_LETTER = U'+';

    using Matches = std::vector<std::pair<float, uint32_t>>;  // cost, word index

    Array<uint64_t> keys;  // sorted
    Array<uint8_t> costs;
    Strings words;
    Array<float> prior;

    // The key of a token that comes in parts. Longer runs of one letter count as two, in the table and in look-ups.
    struct TokenKey {
        uint64_t state = SEED;
        char32_t last = ~0u, before_last = ~0u;

        void add(char32_t letter) {
            if (letter != last || letter != before_last) state = mix(state, letter);
            before_last = std::exchange(last, letter);
        }
        void add(View text) {
            for (char32_t letter : text) add(letter);
        }
        uint64_t value() const { return mix(state, 0) >> WORD_INDEX_BITS << WORD_INDEX_BITS; }
    };

    // The probability of each token that one word may become. Several labellings may spell one token.
    class Totals {
        std::vector<uint32_t> slots = std::vector<uint32_t>(64);  // a power of two; 1 + a place in `tokens`

        uint32_t& slot_of(uint64_t key) {
            size_t at = key >> WORD_INDEX_BITS & (slots.size() - 1);
            while (slots[at] && tokens[slots[at] - 1].first != key) at = (at + 1) & (slots.size() - 1);
            return slots[at];
        }

      public:
        std::vector<std::pair<uint64_t, float>> tokens;  // key, probability

        void add(uint64_t key, float probability) {
            uint32_t& slot = slot_of(key);
            if (!slot) tokens.emplace_back(key, 0), slot = tokens.size();
            tokens[slot - 1].second += probability;
            if (4 * tokens.size() <= slots.size()) return;
            slots.assign(4 * slots.size(), 0);
            for (size_t i = 0; i < tokens.size(); ++i) slot_of(tokens[i].first) = i + 1;
        }

        void clear() {
            for (; !tokens.empty(); tokens.pop_back()) slot_of(tokens.back().first) = 0;
        }
    };

    struct Query {
        uint64_t key;
        float extra_cost;
        size_t place = 0;  // in `keys`, and near the key's own

        Query(View start, View middle, View end, float extra_cost) : extra_cost(extra_cost) {
            TokenKey whole;
            whole.add(start), whole.add(middle), whole.add(end);
            key = whole.value();
        }
    };

    // Keys are hashes and so evenly spread, which lets a few guesses by proportion come close. Each guess is a trip to
    // memory, so all the queries make theirs together.
    void guess_places(std::vector<Query>& queries) const {
        constexpr int GUESSES = 3;
        double entries_per_unit = keys.size / std::ldexp(1.0, 64), last = keys.size - 1;
        for (int guess = 0; guess < GUESSES; ++guess)
            for (auto& [key, extra_cost, place] : queries) {
                double shortfall = double(key) - (guess ? double(keys[place]) : 0);
                place = std::clamp(place + shortfall * entries_per_unit, 0.0, last);
                __builtin_prefetch(&keys[place]);
            }
    }

    size_t first_at_least(uint64_t key, size_t near) const {
        size_t begin = near, end = near;
        for (size_t step = 1; begin && keys[begin] >= key; step *= 2) begin -= std::min(step, begin);
        for (size_t step = 1; end < keys.size && keys[end] < key; step *= 2) end = std::min(end + step, keys.size);
        return std::lower_bound(keys.data + begin, keys.data + end, key) - keys.data;
    }

    void collect(std::vector<Query> queries, Matches& matches) const {
        if (!keys.size) return;
        guess_places(queries);
        for (const Query& query : queries) __builtin_prefetch(&costs[query.place]);
        for (auto [key, extra_cost, place] : queries)
            for (size_t i = first_at_least(key, place); i < keys.size && (keys[i] ^ key) >> WORD_INDEX_BITS == 0; ++i)
                if (uint32_t index = keys[i] - key; prior[index] > NEVER)
                    matches.emplace_back(extra_cost + costs[i] / STEPS_PER_NAT - prior[index], index);
    }

    // The token without one letter, with one run of letters cut to one, or with two neighbours swapped.
    static std::vector<Query> typing_errors(View token) {
        std::vector<Query> queries;
        queries.reserve(2 * token.size());
        for (size_t start = 0, end; start < token.size(); start = end) {
            end = std::min(token.find_first_not_of(token[start], start), token.size());
            bool is_run = end - start > 1;
            queries.emplace_back(token.substr(0, start + is_run), View(), token.substr(end),
                                 is_run ? RUN_COST : TYPO_COST);
            if (end == token.size()) break;
            char32_t swapped[] = {token[end], token[end - 1]};
            queries.emplace_back(token.substr(0, end - 1), View(swapped, 2), token.substr(end + 1), TYPO_COST);
        }
        return queries;
    }

    struct __attribute__((packed)) Entry {
        uint64_t key;
        uint8_t cost;
    };

    // A counting sort by `bits` of the keys, from bit `shift` up. Returns where the entries of each value end.
    template <class Entries>
    static std::vector<uint32_t> distribute(const Entries& entries, int shift, int bits, Entry* target) {
        auto digit = [&](const Entry& entry) { return entry.key >> shift & ((1 << bits) - 1); };
        std::vector<uint32_t> places(1 << bits);
        for (const Entry& entry : entries) ++places[digit(entry)];
        std::exclusive_scan(places.begin(), places.end(), places.begin(), 0u);
        for (const Entry& entry : entries) target[places[digit(entry)]++] = entry;
        return places;
    }

    // Keys are evenly spread. Their highest bits give parts that fit the cache, and the next leave only a few to sort.
    static std::vector<Entry> sorted_by_key(const std::deque<Entry>& entries) {
        constexpr int FIRST_BITS = 8, NEXT_BITS = 14;
        std::vector<Entry> sorted(entries.size()), part;
        Entry* start = sorted.data();
        for (uint32_t end : distribute(entries, 64 - FIRST_BITS, FIRST_BITS, start)) {
            part.assign(start, sorted.data() + end);
            Entry* const first = start;
            for (uint32_t inner_end : distribute(part, 64 - FIRST_BITS - NEXT_BITS, NEXT_BITS, first)) {
                if (first + inner_end - start > 1)
                    std::sort(start, first + inner_end, [](Entry a, Entry b) { return a.key < b.key; });
                start = first + inner_end;
            }
        }
        return sorted;
    }

  public:
    ReverseTable(Array<uint64_t> keys, Array<uint8_t> costs, const Strings& words, Array<float> prior)
        : keys(keys), costs(costs), words(words), prior(prior) {}

    // The sorted entries. Word i has the blocks starts[i]:starts[i + 1] of `symbols`, and keeps the labellings whose
    // probability is at least thresholds[i]. `spellings` has each symbol's text. before_word(i) may throw to stop.
    template <class Callback>
    static std::vector<Entry> build(Chain& chain, const std::vector<Text>& labels, const std::vector<Text>& spellings,
                                    const Array<uint32_t>& symbols, const Array<uint32_t>& starts,
                                    const Array<float>& thresholds, Callback before_word) {
        std::deque<Entry> entries;
        Totals totals;
        for (uint32_t index = 0; index < thresholds.size; ++index) {
            before_word(index);
            const uint32_t* word = symbols.data + starts[index] * Chain::COLUMNS;
            chain.observe(word, starts[index + 1] - starts[index]);
            float near_best = std::max(chain.best_probability() / NEAR_BEST_RATIO, MIN_NEAR_BEST_PROBABILITY);
            auto spell = [&](TokenKey key, size_t position, uint32_t number) {
                View label = labels[number];
                if (label[0] != REPLACE_BLOCK) key.add(spellings[word[position * Chain::COLUMNS]]);
                if (label[0] == DOUBLE_LAST_LETTER) key.add(key.last);
                key.add(label.substr(1));
                return key;
            };
            chain.paths_above(std::min(thresholds[index], near_best), TokenKey(), spell,
                              [&](const TokenKey& key, float probability) { totals.add(key.value(), probability); });
            for (auto [key, total] : totals.tokens) {
                float steps = std::clamp(-std::log(total) * STEPS_PER_NAT, 0.f, MAX_STEPS);
                entries.push_back({key | index, uint8_t(steps + 0.5f)});
            }
            totals.clear();
        }
        return sorted_by_key(entries);
    }

    // The `top` best words, with log P(token | word) + log P(word).
    // No table is deep enough for typing errors, so a short list is filled up from those.
    std::vector<std::pair<Text, float>> look_up(const Text& token, size_t top) const {
        Matches matches;
        collect({Query(token, {}, {}, 0)}, matches);
        if (matches.size() < top) collect(typing_errors(token), matches);
        std::sort(matches.begin(), matches.end());
        std::vector<std::pair<Text, float>> best;
        for (auto [cost, index] : matches) {
            if (best.size() == top) break;
            View word = words[index];
            if (std::none_of(best.begin(), best.end(), [&](auto& other) { return other.first == word; }))
                best.emplace_back(word, -cost);
        }
        return best;
    }
};

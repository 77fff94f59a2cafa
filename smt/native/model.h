// What the two searches share: the features of the log-linear model, the phrase table and the n-gram model.
// smt/decoder.py writes the arrays that these read. Scores are natural logarithms, and higher is better.
#pragma once
#include <array>

#include "tables.h"

// In the order of DEFAULT_WEIGHTS in smt/weights.py, which says what each one means.
enum Feature {
    SOURCE_GIVEN_TARGET,
    SOURCE_GIVEN_TARGET_LEXICAL,
    TARGET_GIVEN_SOURCE,
    TARGET_GIVEN_SOURCE_LEXICAL,
    PHRASE_PENALTY,
    WORD_PENALTY,
    LM,
    PRIOR,
    OPEN,
    OPEN_LM,
    EDIT_SCORE,
    INSERT,
    DROP,
    REPLACE,
    COPY,
    SWAP,
    REPEAT,
    SPLIT,
    CLIP,
    CLIP_LETTER,
    FEATURE_COUNT
};
using Features = std::array<float, FEATURE_COUNT>;

struct Translation {
    Text text;
    float score;
    Features features{};
};

// One trie holds every phrase as source, SEPARATOR, target. Phrases are numbered in that order.
struct PhraseTable {
    static constexpr char32_t SEPARATOR = 0;
    static constexpr int SCORES_PER_PHRASE = 4;  // the first four features
    Trie trie;
    Array<float> scores;
    Array<uint32_t> unit_starts, units;  // each target as units of the n-gram model
    Strings targets;
    std::vector<float> weighted;  // each phrase's features times their weights
    std::vector<uint32_t> nodes;  // where each phrase ends

    PhraseTable(const Trie& trie, Array<float> scores, Array<uint32_t> unit_starts, Array<uint32_t> units,
                const Strings& targets, const Features& weights)
        : trie(trie), scores(scores), unit_starts(unit_starts), units(units), targets(targets) {
        nodes.resize(targets.size());
        for (uint32_t node = 0; node < trie.size(); ++node)
            if (trie.nodes[node].value >= 0) nodes[trie.nodes[node].value] = node;
        for (uint32_t phrase = 0; phrase < targets.size(); ++phrase) {
            // One target may be cut into units in several ways, and the trie names only the first such phrase.
            if (!nodes[phrase]) nodes[phrase] = nodes[phrase - 1];
            Features features{};
            add_features(phrase, features);
            float score = 0;
            for (int i = 0; i <= WORD_PENALTY; ++i) score += weights[i] * features[i];
            weighted.push_back(score);
        }
    }

    void add_features(uint32_t phrase, Features& features) const {
        for (int i = 0; i < SCORES_PER_PHRASE; ++i) features[i] += scores[SCORES_PER_PHRASE * phrase + i];
        features[PHRASE_PENALTY] += 1;
        features[WORD_PENALTY] -= unit_starts[phrase + 1] - unit_starts[phrase];
    }

    // Of the phrases that end at a node, which differ in their units.
    uint32_t best_at(uint32_t node) const {
        uint32_t best = trie.nodes[node].value;
        for (uint32_t other = best + 1; other < nodes.size() && nodes[other] == node; ++other)
            if (weighted[other] > weighted[best]) best = other;
        return best;
    }

    // The half-open range of the phrases that end at or below a node.
    std::pair<uint32_t, uint32_t> phrases_below(uint32_t root) const {
        uint32_t first = root, last = root;
        while (trie.nodes[first].value < 0) first = trie.begin(first);
        while (trie.begin(last) < trie.end(last)) last = trie.end(last) - 1;
        uint32_t end = trie.nodes[last].value;
        while (end < nodes.size() && nodes[end] == last) ++end;
        return {trie.nodes[first].value, end};
    }
};

// An ARPA model as an automaton: a state is the longest known n-gram that ends the text so far.
struct NgramModel {
    static constexpr uint32_t UNKNOWN = 0, START = 1, END = 2;  // as SPECIAL in smt/ngram.py
    static constexpr int32_t NO_CONTEXT = -1;                   // the empty n-gram
    struct Ngram {
        float probability, backoff;
        int32_t shorter, state;  // the n-gram without its first unit, and the state after it
    };
    HashIndex index;
    Array<uint32_t> cells;
    const Ngram* ngrams;
    NgramModel(const HashIndex& index, Array<uint32_t> cells)
        : index(index), cells(cells), ngrams(reinterpret_cast<const Ngram*>(this->cells.data)) {}

    // In `index`, of the n-gram that is n-gram number `context` and then `unit`.
    static uint64_t key(int32_t context, uint32_t unit) { return mix(mix(SEED, context + 1), unit); }

    // Returns log P(unit | state), and moves `state` past the unit. A unigram's number is its unit's.
    float advance(int32_t& state, uint32_t unit) const {
        float penalty = 0;
        int32_t found = unit;
        for (; state >= 0; state = ngrams[state].shorter) {
            if (int ngram = index.find(key(state, unit)); ngram >= 0) {
                found = ngram;
                break;
            }
            penalty += ngrams[state].backoff;
        }
        state = ngrams[found].state;
        return penalty + ngrams[found].probability;
    }

    // Of a whole sentence: `first`, the units from `begin` to `end`, and `last`.
    float score(uint32_t first, const uint32_t* begin, const uint32_t* end, uint32_t last) const {
        int32_t state = ngrams[START].state;
        double total = advance(state, first);
        for (; begin < end; ++begin) total += advance(state, *begin);
        total += advance(state, last);
        return total + advance(state, END);
    }
};

// What the two searches share: features, the phrase table and the character model.
#pragma once
#include <array>

#include "tables.h"

// In the order of DEFAULT_WEIGHTS in weights.py.
enum Feature {
    SCORE_0,
    SCORE_1,
    SCORE_2,
    SCORE_3,
    PHRASES,
    UNITS,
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
    FEATURES
};
using Features = std::array<float, FEATURES>;

struct Output {
    Text text;
    float score;
    Features features{};
};

// One trie holds every phrase as source, SEPARATOR, target. Phrases are numbered in that order.
struct PhraseTable {
    static constexpr char32_t SEPARATOR = 0;
    Trie trie;
    Array<float> scores;
    Array<uint32_t> unit_starts, units;
    Strings targets;
    std::vector<float> weighted;
    std::vector<uint32_t> nodes;  // where each phrase ends

    PhraseTable(const Trie& trie, Array<float> scores, Array<uint32_t> unit_starts, Array<uint32_t> units,
                const Strings& targets, const Features& weights)
        : trie(trie), scores(scores), unit_starts(unit_starts), units(units), targets(targets) {
        nodes.resize(targets.size());
        for (uint32_t node = 0; node < trie.size(); ++node)
            if (trie.nodes[node].value >= 0) nodes[trie.nodes[node].value] = node;
        for (uint32_t phrase = 0; phrase < targets.size(); ++phrase) {
            if (!nodes[phrase]) nodes[phrase] = nodes[phrase - 1];
            Features features{};
            count(phrase, features);
            float score = 0;
            for (int i = 0; i <= UNITS; ++i) score += weights[i] * features[i];
            weighted.push_back(score);
        }
    }

    void count(uint32_t phrase, Features& features) const {
        for (int i = 0; i < 4; ++i) features[i] += scores[4 * phrase + i];
        features[PHRASES] += 1;
        features[UNITS] -= unit_starts[phrase + 1] - unit_starts[phrase];
    }

    std::pair<uint32_t, uint32_t> phrases_below(uint32_t root) const {
        uint32_t first = root, last = root;
        while (trie.nodes[first].value < 0) first = trie.begin(first);
        while (trie.begin(last) < trie.end(last)) last = trie.end(last) - 1;
        uint32_t end = trie.nodes[last].value;
        while (end < nodes.size() && nodes[end] == last) ++end;
        return {trie.nodes[first].value, end};
    }

    // Calls visit(end, root of the targets) for each source phrase that begins at `start`.
    template <class Visit>
    void matches(View source, size_t start, Visit visit) const {
        uint32_t node = 0;
        for (size_t end = start; end < source.size() && (node = trie.child(node, source[end]));) {
            ++end;
            if (uint32_t root = trie.child(node, SEPARATOR)) visit(end, root);
        }
    }
};

// An ARPA model as an automaton: a state is the longest known n-gram that ends the text so far.
struct NgramModel {
    static constexpr uint32_t UNKNOWN = 0, START = 1, END = 2;
    struct Gram {
        float probability, backoff;
        int32_t shorter, state;  // the n-gram without its first unit, and the state after it; -1 is the empty one
    };
    HashIndex index;
    Array<uint32_t> cells;
    const Gram* grams;
    NgramModel(const HashIndex& index, Array<uint32_t> cells)
        : index(index), cells(cells), grams(reinterpret_cast<const Gram*>(this->cells.data)) {}

    static uint64_t key(int32_t context, uint32_t unit) { return mix(mix(SEED, context + 1), unit); }

    // A unigram's number is its unit's.
    float advance(int32_t& state, uint32_t unit) const {
        float penalty = 0;
        int32_t found = unit;
        for (; state >= 0; state = grams[state].shorter) {
            if (int gram = index.find(key(state, unit)); gram >= 0) {
                found = gram;
                break;
            }
            penalty += grams[state].backoff;
        }
        state = grams[found].state;
        return penalty + grams[found].probability;
    }
};

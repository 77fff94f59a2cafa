// Stack decoding along a trie of the lexicon, so that every translation is one or more known words.
//
// There is one stack for each number of source letters consumed, and a hypothesis is a node of the trie. For `nite`,
// the hypothesis `ni` in the stack after `ni` grows into `night` by the phrase `te` -> `ght`. Costly single-letter
// edits reach the words that no phrase covers, and a space leads back to the top of the trie.
//
// Hypotheses are compared by an estimate: the score so far, plus the best word score below the node, minus a
// look-ahead penalty. That adds up, for each source letter still to come, how much worse the best word is that has
// this letter. A "point" is one unit of the weighted score. Start at `search`, at the end.
#pragma once
#include <numeric>

#include "lexicon_index.h"

class LexiconSearch {
    using Node = LexiconIndex::Node;
    using PhraseNode = LexiconIndex::PhraseNode;
    using LetterCosts = LexiconIndex::LetterCosts;
    static constexpr int LOOKAHEAD_LETTERS = LexiconIndex::LOOKAHEAD_LETTERS;
    static constexpr float STEPS_PER_POINT = LexiconIndex::STEPS_PER_POINT;
    static constexpr uint64_t RARE_BIT = LexiconIndex::RARE_BIT;

    static constexpr int MAX_WORDS = 3;  // that one token may be split into

    static constexpr float MAX_LETTER_PENALTY = 6;      // points; capped since the word need not have the letter at all
    static constexpr float LOOKAHEAD_WEIGHT = 0.75;     // scales the sum over the letters
    static constexpr float MAX_LOOKAHEAD_PENALTY = 15;  // points, after scaling
    static constexpr float INHERITED_PENALTY = 0.7;     // the share of a node's penalty assumed for its descendants

    // Points for each letter by which a later stack's threshold may lie below that of the stack being expanded.
    static constexpr float MAX_THRESHOLD_DROP = 3;
    // The first stack's beam, in hypotheses. It grows by the full beam over so many letters, up to the full beam.
    static constexpr size_t FIRST_BEAM = 4, BEAM_GROWTH_LETTERS = 3;
    // A waiting stack is pruned when it holds factor * beam + slack hypotheses, and not at every push.
    static constexpr size_t PRUNE_FACTOR = 2, PRUNE_SLACK = 8;

    // Recombination uses a cache of a fixed size, a power of two. The bits of a hash from SLOT_SHIFT up pick the slot.
    static constexpr size_t RECOMBINATION_SLOTS = 1 << 12;
    static constexpr int SLOT_SHIFT = 40;
    // What is hashed: 8 bits of source position, 24 of history and 32 of node.
    static constexpr int POSITION_SHIFT = 56, HISTORY_SHIFT = 32;

    struct Hypothesis {
        float estimate, score;
        uint32_t node, history;
        int32_t parent;    // an index into `expanded`, or -1
        int32_t step;      // what led here: the node at which a phrase ends, or ~feature for an edit
        float edit_score;  // of that edit, in the letter model
    };
    struct History {  // the finished words of a split token, as a linked list; history 0 is empty
        uint32_t previous, leaf;
        int words;  // counting the one being written
    };
    struct RecombinationSlot {
        uint64_t key;
        float score;
        uint32_t search_id;  // a slot of an earlier search counts as empty
    };
    struct Stack {
        std::vector<Hypothesis> hypotheses;
        float threshold;           // what an estimate must exceed to enter
        LetterCosts penalty_caps;  // the most that each letter can cost; 0 unless it is still to come
        size_t beam;
        int caps_total;
    };

    const LexiconIndex& index;
    const PhraseTable& table;
    const Features& weights;
    const Node* nodes;
    const PhraseNode* phrase_nodes;
    const uint64_t space_bit = index.bit(U' '), end_bit = index.bit(WORD_END);

    // The state of one search, kept to save allocations.
    std::vector<Stack> stacks;
    std::vector<Hypothesis> expanded;
    std::vector<History> histories;
    std::vector<RecombinationSlot> recombination{RECOMBINATION_SLOTS};
    uint32_t search_id = 0;
    size_t heap_position;  // the stack being expanded, which is kept as a heap
    float width;

    static constexpr auto worse = [](const Hypothesis& a, const Hypothesis& b) { return a.estimate < b.estimate; };
    static size_t slot_of(uint64_t hash) { return hash >> SLOT_SHIFT & (RECOMBINATION_SLOTS - 1); }
    // Hypotheses with one key have the same future, so only the best of them matters.
    static uint64_t key(size_t position, const Hypothesis& hypothesis) {
        return mix(SEED, uint64_t(position) << POSITION_SHIFT | uint64_t(hypothesis.history) << HISTORY_SHIFT |
                             hypothesis.node);
    }

    // What the source letters from `position` on are expected to cost below `node`.
    float lookahead_penalty(uint32_t node, size_t position) const {
        // The sum of the capped penalties, in a form that compilers know one instruction for.
        const Stack& stack = stacks[position];
        int spared = 0;
#pragma GCC unroll 1
        for (int i = 0; i < LOOKAHEAD_LETTERS; ++i) {
            uint8_t cap = stack.penalty_caps[i], penalty = std::min(cap, index.letter_penalties[node][i]);
            spared += std::abs(cap - penalty);
        }
        int sum = stack.caps_total - spared;
        return std::min(MAX_LOOKAHEAD_PENALTY, LOOKAHEAD_WEIGHT / STEPS_PER_POINT * sum);
    }

    // What score + best word below must exceed for a descendant of `node` to stand a chance at `position`.
    float descendant_threshold(uint32_t node, size_t position) const {
        return stacks[position].threshold + INHERITED_PENALTY * lookahead_penalty(node, position);
    }

    void push(size_t position, Hypothesis next) {
        float threshold = stacks[position].threshold, hope = next.score + nodes[next.node].best;
        if (hope > threshold && (next.estimate = hope - lookahead_penalty(next.node, position)) > threshold)
            insert(position, next);
    }

    // Apart from `push`, which mostly ends without it and stays small.
    __attribute__((noinline)) void insert(size_t position, const Hypothesis& next) {
        Stack& stack = stacks[position];
        const Node& node = nodes[next.node];
        // A lost entry only means that a duplicate is searched twice.
        uint64_t hash = key(position, next);
        RecombinationSlot& slot = recombination[slot_of(hash)];
        if (slot.search_id == search_id && slot.key == hash && slot.score >= next.score) return;
        slot = {hash, next.score, search_id};
        stack.threshold = std::max(stack.threshold, next.estimate - width);
        auto& all = stack.hypotheses;
        all.push_back(next);
        prefetch(&nodes[node.first_child], 2 * CACHE_LINE_BYTES);
        if (position == heap_position) {
            std::push_heap(all.begin(), all.end(), worse);
        } else if (all.size() >= PRUNE_FACTOR * stack.beam + PRUNE_SLACK) {
            prune(position);
        }
    }

    bool is_superseded(size_t position, const Hypothesis& hypothesis) const {
        uint64_t hash = key(position, hypothesis);
        const RecombinationSlot& slot = recombination[slot_of(hash)];
        return slot.search_id == search_id && slot.key == hash && slot.score > hypothesis.score;
    }

    // Cuts a stack down to its beam, and raises its threshold to match.
    void prune(size_t position) {
        auto& [all, threshold, penalty_caps, beam, caps_total] = stacks[position];
        all.erase(std::remove_if(all.begin(), all.end(), [&](auto& one) { return is_superseded(position, one); }),
                  all.end());
        if (all.size() <= beam) return;
        std::nth_element(all.begin(), all.begin() + beam, all.end(), [](auto& a, auto& b) { return worse(b, a); });
        threshold = std::max(threshold, all[beam].estimate);
        all.resize(beam);
    }

    // Ends the word at `node`, if one ends there, and adds it to the score and the history.
    bool end_word(uint32_t node, float& score, uint32_t& history) {
        uint32_t leaf = index.child(node, WORD_END);
        int count = histories[history].words;
        if (!leaf || count == MAX_WORDS || nodes[leaf].best == NEVER) return false;
        auto same = [&](const History& other) { return other.leaf == leaf && other.previous == history; };
        size_t longer = std::find_if(histories.begin(), histories.end(), same) - histories.begin();
        if (longer == histories.size()) histories.push_back({history, leaf, count + 1});
        score += nodes[leaf].best, history = longer;
        return true;
    }

    // Where the targets of one source phrase lead from a hypothesis.
    struct Walk {
        float score;
        uint32_t history;
        size_t end;  // of the source phrase
    };

    // Whether some target below `targets` can go on from `word`, going by the bounds that cost least to read.
    bool can_continue(const PhraseNode& targets, const Node& word, const Walk& walk) const {
        return (targets.children & (word.children | space_bit)) &&
               word.best + targets.best > stacks[walk.end].threshold - walk.score;
    }

    // Takes one more letter in both tries.
    __attribute__((always_inline)) void enter(uint32_t phrase_node, uint32_t word_node, const Walk& walk,
                                              float min_gain) {
        const PhraseNode& options = phrase_nodes[phrase_node];
        const Node& word = nodes[word_node];
        if (word.best + options.best <= min_gain) return;
        if (word.best + options.best_here > min_gain)
            push(walk.end, {0, walk.score + options.best_here, word_node, walk.history, int32_t(expanded.size() - 1),
                            int32_t(phrase_node), 0});
        if (can_continue(options, word, walk)) apply_phrases(phrase_node, word_node, walk);
    }

    // Walks the targets of one source phrase and the lexicon together.
    void apply_phrases(uint32_t phrase_node, uint32_t word_node, const Walk& walk) {
        const PhraseNode& targets = phrase_nodes[phrase_node];
        const Node& word = nodes[word_node];
        const uint64_t phrase_letters = targets.children, word_letters = word.children;
        __builtin_prefetch(&nodes[word.first_child]), __builtin_prefetch(&phrase_nodes[targets.first_child]);
        float min_gain = descendant_threshold(word_node, walk.end) - walk.score;
        if (word.best + targets.best <= min_gain) return;
        // Most pairs of children fail at once. They are sifted without a branch, which no processor could predict.
        uint32_t hopeful[std::numeric_limits<uint64_t>::digits][2];
        size_t count = 0;
        for (uint64_t both = phrase_letters & word_letters & ~RARE_BIT; both; both &= both - 1) {
            // Counting the lower bits finds a child, except that rare letters may lie in between.
            uint64_t lower = (both & -both) - 1;
            uint32_t next = targets.first_child + __builtin_popcountll(phrase_letters & lower);
            uint32_t node = word.first_child + __builtin_popcountll(word_letters & lower);
            if ((phrase_letters | word_letters) & RARE_BIT) {
                char32_t letter = index.common_letters[__builtin_ctzll(both)];
                while (phrase_nodes[next].letter < letter) ++next;
                while (nodes[node].letter < letter) ++node;
            }
            __builtin_prefetch(&index.letter_penalties[node]);
            hopeful[count][0] = next, hopeful[count][1] = node;
            count += nodes[node].best + phrase_nodes[next].best > min_gain;
        }
        for (size_t i = 0; i < count; ++i) enter(hopeful[i][0], hopeful[i][1], walk, min_gain);
        if (phrase_letters & word_letters & RARE_BIT) apply_rare_letters(phrase_node, word_node, walk, min_gain);
        if (phrase_letters & space_bit && word_letters & end_bit) apply_space(phrase_node, word_node, walk);
    }

    __attribute__((noinline)) void apply_rare_letters(uint32_t phrase_node, uint32_t word_node, const Walk& walk,
                                                      float min_gain) {
        for (uint32_t next = phrase_nodes[phrase_node].first_child; next < phrase_nodes[phrase_node + 1].first_child;
             ++next)
            if (char32_t letter = phrase_nodes[next].letter; index.bit(letter) == RARE_BIT)
                if (uint32_t node = index.child(word_node, letter)) enter(next, node, walk, min_gain);
    }

    __attribute__((noinline)) void apply_space(uint32_t phrase_node, uint32_t word_node, Walk walk) {
        if (!end_word(word_node, walk.score, walk.history)) return;
        uint32_t next = phrase_nodes[phrase_node].first_child;
        while (phrase_nodes[next].letter < U' ') ++next;
        enter(next, index.word_root, walk, stacks[walk.end].threshold - walk.score);
    }

    void push_edit(const Hypothesis& from, size_t end, uint32_t node, Feature kind, float edit_score = 0) {
        float score = from.score + weights[kind] + weights[EDIT_SCORE] * edit_score;
        if (score + nodes[node].best > stacks[end].threshold)
            push(end, {0, score, node, from.history, from.parent, ~kind, edit_score});
    }

    // Extends a hypothesis by each single-letter edit at source[position]. smt/weights.py describes the kinds.
    void try_edits(View source, size_t position, const Hypothesis& from) {
        char32_t letter = source[position];
        if (uint32_t same = index.child(from.node, letter)) push_edit(from, position + 1, same, COPY);
        if (letter == WORD_START) return;
        bool ending = letter == WORD_END, clipping = from.step == ~CLIP || from.step == ~CLIP_LETTER;
        Feature insertion = !ending ? INSERT : clipping ? CLIP_LETTER : CLIP;
        float weight = weights[EDIT_SCORE];
        float insert_threshold = descendant_threshold(from.node, position) - from.score - weights[insertion];
        float replace_threshold =
            ending ? -NEVER : descendant_threshold(from.node, position + 1) - from.score - weights[REPLACE];
        const float* replaced = index.letters.given_target(letter);
        auto deleted = [&](const Node& node) {
            return insertion == CLIP_LETTER ? 0 : index.letters.deleted()[node.letter_id];
        };
        // As in `apply_phrases`, the children are sifted first, so many at a time.
        constexpr uint32_t BITS = 64;
        for (uint32_t first = nodes[from.node].first_child, end = nodes[from.node + 1].first_child; first < end;
             first += BITS) {
            uint64_t inserts = 0, replaces = 0;
            for (uint32_t i = 0; i < std::min(BITS, end - first); ++i)
                if (const Node& node = nodes[first + i]; node.letter != WORD_END) {
                    inserts |= uint64_t(node.best + weight * deleted(node) > insert_threshold) << i;
                    replaces |= uint64_t(node.best + weight * replaced[node.letter_id] > replace_threshold) << i;
                }
            for (uint64_t either = inserts | replaces; either; either &= either - 1) {
                uint32_t i = __builtin_ctzll(either), node = first + i;
                if (inserts >> i & 1) push_edit(from, position, node, insertion, deleted(nodes[node]));
                if (replaces >> i & 1 && nodes[node].letter != letter)
                    push_edit(from, position + 1, node, REPLACE, replaced[nodes[node].letter_id]);
            }
        }
        if (ending) return;
        if (letter == source[position - 1])
            push_edit(from, position + 1, from.node, REPEAT);
        else
            push_edit(from, position + 1, from.node, DROP, replaced[LetterModel::NO_LETTER]);
        if (index.swaps && source[position + 1] != WORD_END && source[position + 1] != letter)
            if (uint32_t first = index.child(from.node, source[position + 1]))
                if (uint32_t second = index.child(first, letter)) push_edit(from, position + 2, second, SWAP);
        if (Hypothesis split = from; end_word(from.node, split.score, split.history))
            push_edit(split, position, index.word_root, SPLIT);
    }

    // The words of a finished hypothesis. Only tuning needs its feature values.
    Translation backtrack(const Hypothesis& last, bool with_features) const {
        Translation translation{{}, last.score + nodes[last.node].best};
        for (History word{last.history, last.node, 0};; word = histories[word.previous]) {
            int number = nodes[word.leaf].word;
            translation.text.insert(0, index.words[number]);
            translation.features[PRIOR] += index.prior[number];
            translation.features[LM] += index.lm[number];
            if (!word.previous) break;
            translation.text.insert(0, 1, U' ');
        }
        for (const Hypothesis* step = &last; with_features && step->parent >= 0; step = &expanded[step->parent]) {
            if (step->step >= 0)
                table.add_features(table.best_at(step->step), translation.features);
            else
                translation.features[~step->step] += 1, translation.features[EDIT_SCORE] += step->edit_score;
        }
        return translation;
    }

  public:
    explicit LexiconSearch(const LexiconIndex& index)
        : index(index),
          table(index.table),
          weights(index.weights),
          nodes(index.nodes.data()),
          phrase_nodes(index.phrase_nodes.data()) {}

    // `source` is at most 255 letters, from WORD_START to WORD_END. Returns up to `top` translations in no order.
    // A stack expands at most `beam` hypotheses, none further than `score_width` below its best.
    std::vector<Translation> search(View source, size_t top, size_t beam, float score_width, bool with_features) {
        ++search_id, width = score_width, heap_position = ~size_t(0);
        expanded.clear();
        histories.assign(1, {/*previous=*/0, /*leaf=*/0, /*words=*/1});
        if (stacks.size() <= source.size()) stacks.resize(source.size() + 1);
        LetterCosts penalty_caps{};
        for (size_t position = source.size() + 1; position--;) {
            // A repeated letter needs no second one in the word.
            bool repeats = position && position < source.size() && source[position] == source[position - 1];
            uint32_t own = position < source.size() ? index.lookahead_slot(source[position]) : LOOKAHEAD_LETTERS;
            if (own < LOOKAHEAD_LETTERS && !repeats) penalty_caps[own] = MAX_LETTER_PENALTY * STEPS_PER_POINT;
            Stack& stack = stacks[position];
            stack.hypotheses.clear();
            stack.threshold = NEVER;
            stack.beam =
                position == source.size() ? top : std::min(beam, FIRST_BEAM + beam * position / BEAM_GROWTH_LETTERS);
            stack.penalty_caps = penalty_caps;
            stack.caps_total = std::accumulate(penalty_caps.begin(), penalty_caps.end(), 0);
        }
        Hypothesis empty{};
        empty.parent = -1;
        push(0, empty);
        std::vector<std::pair<size_t, uint32_t>> matches;
        for (size_t position = 0; position < source.size(); ++position) {
            matches.clear();
            index.matches(source, position, [&](size_t end, uint32_t root) { matches.emplace_back(end, root); });
            prune(position);
            // What is far below this stack's threshold is unlikely to rise above a later one's.
            for (size_t later = position + 1; later <= source.size(); ++later)
                stacks[later].threshold = std::max(
                    stacks[later].threshold, stacks[position].threshold - MAX_THRESHOLD_DROP * (later - position));
            auto& heap = stacks[heap_position = position].hypotheses;
            std::make_heap(heap.begin(), heap.end(), worse);
            for (size_t left = stacks[position].beam;
                 left && !heap.empty() && heap.front().estimate >= stacks[position].threshold;) {
                std::pop_heap(heap.begin(), heap.end(), worse);
                Hypothesis from = heap.back();
                heap.pop_back();
                if (is_superseded(position, from)) continue;
                --left;
                expanded.push_back(from);
                from.parent = expanded.size() - 1;
                for (auto [end, root] : matches)
                    if (Walk walk{from.score, from.history, end};
                        can_continue(phrase_nodes[root], nodes[from.node], walk))
                        apply_phrases(root, from.node, walk);
                try_edits(source, position, from);
            }
        }
        prune(source.size());
        std::vector<Translation> translations;
        for (const Hypothesis& last : stacks[source.size()].hypotheses)
            if (nodes[last.node].letter == WORD_END) translations.push_back(backtrack(last, with_features));
        return translations;
    }
};

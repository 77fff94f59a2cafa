// Stack decoding along a trie of the lexicon, with one stack for each number of source letters consumed.
//
// A hypothesis is a node of the trie. It is compared by its score, plus the best word score below the node, minus,
// for each letter still to come, how much worse the best word is that has this letter. Costly single-letter edits
// reach the words that no phrase covers, and a space leads back to the top of the trie.
#pragma once
#include "large_vector.h"
#include "model.h"

// log P(source letter | target letter). Letter 0 is "nothing", and letter 1 stands for all rare ones.
struct LetterModel {
    static constexpr size_t CODES = 0x2000;
    std::vector<uint8_t> numbers;
    Array<float> scores;
    size_t size;
    LetterModel(const Text& alphabet, Array<float> scores)
        : numbers(CODES, 1), scores(scores), size(alphabet.size() + 2) {
        for (size_t i = 0; i < alphabet.size(); ++i)
            if (alphabet[i] < CODES) numbers[alphabet[i]] = i + 2;
    }
    uint32_t number(char32_t letter) const { return letter < CODES ? numbers[letter] : 1; }
    const float* given_target(char32_t source) const { return scores.data + number(source) * size; }
    const float* deleted() const { return scores.data; }
};

class LexiconSearch {
    static constexpr int MOST_WORDS = 3, LANES = 32;
    static constexpr float STEPS_A_POINT = 16;
    static constexpr float SHORTFALL_WEIGHT = 0.75, MOST_A_LETTER = 6, MOST_IN_ALL = 15;
    static constexpr float MOST_FALL_A_LETTER = 3, INHERITED = 0.7;
    using Lanes = std::array<uint8_t, LANES>;  // one for each common letter
    static constexpr uint64_t RARE = 1ull << 63;
    static constexpr size_t SEEN_SLOTS = 1 << 12;
    struct Node {
        float best = NEVER;
        uint32_t first_child;
        char32_t letter;
        uint32_t number;    // the letter's, in the letter model
        uint64_t children;  // a bit for each child's letter
    };
    struct Branch {          // a node of the phrase table's trie
        float best = NEVER;  // of all phrases below
        float own = NEVER;   // of the best phrase that ends here: one target may be cut into units in several ways
        uint32_t phrase = 0, first_child;
        uint64_t children;
    };
    struct Hypothesis {
        float outlook, score;
        uint32_t node, history;
        int32_t back, step;  // a phrase, or ~feature for an edit
        float edit_score;
    };
    struct History {
        uint32_t previous, leaf;
        int words;
    };
    struct Seen {
        uint64_t key;
        float score;
        uint32_t search;
    };
    struct Stack {
        std::vector<Hypothesis> hypotheses;
        float floor;
        Lanes needed;  // the most that each letter can cost; 0 unless it is still to come
        size_t beam;
    };

    const PhraseTable& table;
    Trie trie;
    Strings words;
    Array<float> prior, lm;
    LetterModel letters;
    Features weights;
    bool swaps;
    LargeVector<Node> nodes;
    LargeVector<Lanes> shortfalls;
    Text common;  // the letters that have a bit of their own, sorted
    std::vector<uint64_t> bits;
    LargeVector<Branch> branches;
    uint32_t top_node;

    // The state of one search, kept to save allocations. Searches hold the interpreter lock, so they never overlap.
    std::vector<Stack> stacks;
    std::vector<Hypothesis> done;
    std::vector<History> histories;
    std::vector<Seen> seen{SEEN_SLOTS};
    uint32_t searches = 0;
    size_t current;
    float width;

    static constexpr auto worse = [](const Hypothesis& a, const Hypothesis& b) { return a.outlook < b.outlook; };
    uint64_t bit(char32_t letter) const { return letter < bits.size() ? bits[letter] : RARE; }
    uint32_t lane(char32_t letter) const { return letters.number(letter) - 2; }
    uint32_t child(uint32_t node, char32_t letter) const {
        uint64_t own = bit(letter), children = nodes[node].children;
        if (!(children & own)) return 0;
        uint32_t first = nodes[node].first_child + (own == RARE ? 0 : __builtin_popcountll(children & (own - 1)));
        for (uint32_t i = first; i < nodes[node + 1].first_child; ++i)
            if (nodes[i].letter == letter) return i;
        return 0;
    }
    uint64_t children_of(const Trie& tree, uint32_t node) const {
        uint64_t children = 0;
        for (uint32_t next = tree.begin(node); next < tree.end(node); ++next) children |= bit(tree.nodes[next].letter);
        return children;
    }
    static uint64_t key(size_t position, const Hypothesis& hypothesis) {
        return mix(SEED, uint64_t(position) << 56 | uint64_t(hypothesis.history) << 32 | hypothesis.node);
    }

    float shortfall(uint32_t node, size_t position) const {
        Lanes costs;
        for (int i = 0; i < LANES; ++i) costs[i] = std::min(stacks[position].needed[i], shortfalls[node][i]);
        int sum = 0;
        for (int i = 0; i < LANES; ++i) sum += costs[i];
        return std::min(MOST_IN_ALL, SHORTFALL_WEIGHT / STEPS_A_POINT * sum);
    }

    // What score + best word below must exceed for a descendant of `node` to stand a chance at `position`.
    float hurdle(uint32_t node, size_t position) const {
        return stacks[position].floor + INHERITED * shortfall(node, position);
    }

    void push(size_t position, Hypothesis next) {
        Stack& stack = stacks[position];
        const Node& node = nodes[next.node];
        if (!(next.score + node.best > stack.floor)) return;
        next.outlook = next.score + node.best - shortfall(next.node, position);
        if (!(next.outlook > stack.floor)) return;
        // A lost entry only means that a duplicate is searched twice.
        uint64_t hash = key(position, next);
        Seen& slot = seen[hash >> 40 & (SEEN_SLOTS - 1)];
        if (slot.search == searches && slot.key == hash && slot.score >= next.score) return;
        slot = {hash, next.score, searches};
        stack.floor = std::max(stack.floor, next.outlook - width);
        auto& all = stack.hypotheses;
        all.push_back(next);
        __builtin_prefetch(&nodes[node.first_child]);
        if (position == current) {
            std::push_heap(all.begin(), all.end(), worse);
        } else if (all.size() >= 2 * stack.beam + 8) {
            narrow(position);
        }
    }

    bool outdone(size_t position, const Hypothesis& hypothesis) const {
        uint64_t hash = key(position, hypothesis);
        const Seen& slot = seen[hash >> 40 & (SEEN_SLOTS - 1)];
        return slot.search == searches && slot.key == hash && slot.score > hypothesis.score;
    }

    void narrow(size_t position) {
        auto& [all, floor, needed, beam] = stacks[position];
        all.erase(std::remove_if(all.begin(), all.end(), [&](auto& one) { return outdone(position, one); }), all.end());
        if (all.size() <= beam) return;
        std::nth_element(all.begin(), all.begin() + beam, all.end(), [](auto& a, auto& b) { return worse(b, a); });
        floor = std::max(floor, all[beam].outlook);
        all.resize(beam);
    }

    // Ends the word at `node`, if one ends there, and adds it to the score and the history.
    bool cross_space(uint32_t node, float& score, uint32_t& history) {
        uint32_t leaf = child(node, WORD_END);
        int count = histories[history].words;
        if (!leaf || count == MOST_WORDS || nodes[leaf].best == NEVER) return false;
        auto same = [&](const History& other) { return other.leaf == leaf && other.previous == history; };
        size_t longer = std::find_if(histories.begin(), histories.end(), same) - histories.begin();
        if (longer == histories.size()) histories.push_back({history, leaf, count + 1});
        score += nodes[leaf].best, history = longer;
        return true;
    }

    // Walks the targets of one source phrase and the lexicon together.
    void follow(uint32_t branch, uint32_t at, float score, uint32_t history, size_t end) {
        const Branch& targets = branches[branch];
        uint64_t wanted = targets.children, offered = nodes[at].children;
        float least = hurdle(at, end) - score;
        if (nodes[at].best + targets.best <= least) return;
        auto enter = [&](uint32_t next, uint32_t node) {
            const Branch& options = branches[next];
            if (nodes[node].best + options.best <= least) return;
            if (nodes[node].best + options.own > least)
                push(end,
                     {0, score + options.own, node, history, int32_t(done.size() - 1), int32_t(options.phrase), 0});
            if (options.children) follow(next, node, score, history, end);
        };
        for (uint64_t both = wanted & offered & ~RARE; both; both &= both - 1) {
            // Counting the lower bits finds a child, except that rare letters may lie in between.
            uint64_t lower = (both & -both) - 1;
            uint32_t next = targets.first_child + __builtin_popcountll(wanted & lower);
            uint32_t node = nodes[at].first_child + __builtin_popcountll(offered & lower);
            if ((wanted | offered) & RARE) {
                char32_t letter = common[__builtin_ctzll(both)];
                while (table.trie.nodes[next].letter < letter) ++next;
                while (nodes[node].letter < letter) ++node;
            }
            enter(next, node);
        }
        if (wanted & offered & RARE)
            for (uint32_t next = table.trie.begin(branch); next < table.trie.end(branch); ++next)
                if (char32_t letter = table.trie.nodes[next].letter; bit(letter) == RARE)
                    if (uint32_t node = child(at, letter)) enter(next, node);
        if (wanted & bit(U' ') && cross_space(at, score, history)) {
            least = stacks[end].floor - score;
            enter(table.trie.child(branch, U' '), top_node);
        }
    }

    void edit(const Hypothesis& from, size_t end, uint32_t node, Feature kind, float edit_score = 0) {
        float score = from.score + weights[kind] + weights[EDIT_SCORE] * edit_score;
        if (score + nodes[node].best > stacks[end].floor)
            push(end, {0, score, node, from.history, from.back, ~kind, edit_score});
    }

    void try_edits(View source, size_t at, const Hypothesis& from) {
        char32_t letter = source[at];
        if (uint32_t same = child(from.node, letter)) edit(from, at + 1, same, COPY);
        if (letter == WORD_START) return;
        bool ending = letter == WORD_END, clipping = from.step == ~CLIP || from.step == ~CLIP_LETTER;
        Feature insertion = !ending ? INSERT : clipping ? CLIP_LETTER : CLIP;
        float weight = weights[EDIT_SCORE], to_insert = hurdle(from.node, at) - from.score - weights[insertion];
        float to_replace = ending ? -NEVER : hurdle(from.node, at + 1) - from.score - weights[REPLACE];
        const float* replaced = letters.given_target(letter);
        for (uint32_t node = nodes[from.node].first_child; node < nodes[from.node + 1].first_child; ++node) {
            char32_t target = nodes[node].letter;
            if (target == WORD_END) continue;
            uint32_t number = nodes[node].number;
            float best = nodes[node].best, deleted = insertion == CLIP_LETTER ? 0 : letters.deleted()[number];
            if (best + weight * deleted > to_insert) edit(from, at, node, insertion, deleted);
            if (best + weight * replaced[number] > to_replace && target != letter)
                edit(from, at + 1, node, REPLACE, replaced[number]);
        }
        if (ending) return;
        if (letter == source[at - 1])
            edit(from, at + 1, from.node, REPEAT);
        else
            edit(from, at + 1, from.node, DROP, replaced[0]);
        if (swaps && source[at + 1] != WORD_END && source[at + 1] != letter)
            if (uint32_t first = child(from.node, source[at + 1]))
                if (uint32_t second = child(first, letter)) edit(from, at + 2, second, SWAP);
        if (Hypothesis split = from; cross_space(from.node, split.score, split.history))
            edit(split, at, top_node, SPLIT);
    }

    Output trace(const Hypothesis& last) const {
        Output output{{}, last.score + nodes[last.node].best};
        for (History word{last.history, last.node, 0};; word = histories[word.previous]) {
            int place = trie.nodes[word.leaf].value;
            output.text.insert(0, words[place]);
            output.features[PRIOR] += prior[place];
            output.features[LM] += lm[place];
            if (!word.previous) break;
            output.text.insert(0, 1, U' ');
        }
        for (const Hypothesis* step = &last; step->back >= 0; step = &done[step->back]) {
            if (step->step >= 0)
                table.count(step->step, output.features);
            else
                output.features[~step->step] += 1, output.features[EDIT_SCORE] += step->edit_score;
        }
        return output;
    }

  public:
    LexiconSearch(const PhraseTable& table, const Trie& trie, const Strings& words, Array<float> prior_scores,
                  Array<float> lm_scores, const LetterModel& letters, const Features& weights, bool swaps)
        : table(table),
          trie(trie),
          words(words),
          prior(prior_scores),
          lm(lm_scores),
          letters(letters),
          weights(weights),
          swaps(swaps),
          nodes(trie.size() + 1),
          shortfalls(trie.size()),
          top_node(trie.child(0, WORD_START)) {
        bits.assign(LetterModel::CODES, RARE);
        for (char32_t letter = WORD_START; letter < bits.size(); ++letter)
            if (letter <= WORD_END || letter == U' ' || letters.number(letter) > 1)
                bits[letter] = 1ull << common.size(), common += letter;
        branches.resize(table.trie.size());
        for (uint32_t phrase = 0; phrase < table.nodes.size(); ++phrase)
            if (Branch& branch = branches[table.nodes[phrase]]; table.weighted[phrase] > branch.own)
                branch.best = branch.own = table.weighted[phrase], branch.phrase = phrase;
        for (uint32_t i = branches.size(); i--;) {
            branches[i].first_child = table.trie.begin(i), branches[i].children = children_of(table.trie, i);
            for (uint32_t next = table.trie.begin(i); next < table.trie.end(i); ++next)
                branches[i].best = std::max(branches[i].best, branches[next].best);
        }
        nodes.back().first_child = trie.size();
        for (uint32_t i = trie.size(); i--;) {
            auto [letter, first_child, place] = trie.nodes[i];
            Node node{NEVER, first_child, letter, letters.number(letter), children_of(trie, i)};
            if (place >= 0 && prior[place] > NEVER) node.best = weights[PRIOR] * prior[place] + weights[LM] * lm[place];
            for (uint32_t next = first_child; next < trie.end(i); ++next)
                node.best = std::max(node.best, nodes[next].best);
            Lanes least;
            least.fill(255);
            for (uint32_t next = first_child; next < trie.end(i); ++next) {
                if (nodes[next].best == NEVER) continue;
                uint8_t gap = std::min(255.f, (node.best - nodes[next].best) * STEPS_A_POINT), room = 255 - gap;
                const Lanes& below = shortfalls[next];
                for (int k = 0; k < LANES; ++k) least[k] = std::min<uint8_t>(least[k], std::min(below[k], room) + gap);
                if (uint32_t k = lane(nodes[next].letter); k < LANES) least[k] = std::min(least[k], gap);
            }
            nodes[i] = node, shortfalls[i] = least;
        }
    }

    // `source` is at most 255 letters, from WORD_START to WORD_END.
    std::vector<Output> search(View source, size_t top, size_t beam, float score_width) {
        ++searches, width = score_width, current = ~size_t(0);
        done.clear();
        histories.assign(1, {0, 0, 1});
        if (stacks.size() <= source.size()) stacks.resize(source.size() + 1);
        Lanes needed{};
        for (size_t position = source.size() + 1; position--;) {
            // A repeated letter needs no second one in the word.
            bool repeats = position && position < source.size() && source[position] == source[position - 1];
            uint32_t own = position < source.size() ? lane(source[position]) : LANES;
            if (own < LANES && !repeats) needed[own] = MOST_A_LETTER * STEPS_A_POINT;
            Stack& stack = stacks[position];
            stack.hypotheses.clear();
            stack.floor = NEVER, stack.beam = position == source.size() ? top : std::min(beam, 4 + beam * position / 3);
            stack.needed = needed;
        }
        push(0, {0, 0, 0, 0, -1, 0, 0});
        std::vector<std::pair<size_t, uint32_t>> matches;
        for (size_t at = 0; at < source.size(); ++at) {
            matches.clear();
            table.matches(source, at, [&](size_t end, uint32_t root) { matches.emplace_back(end, root); });
            narrow(at);
            // What is far below this stack's floor is unlikely to rise above a later one's.
            for (size_t later = at + 1; later <= source.size(); ++later)
                stacks[later].floor =
                    std::max(stacks[later].floor, stacks[at].floor - MOST_FALL_A_LETTER * (later - at));
            auto& heap = stacks[current = at].hypotheses;
            std::make_heap(heap.begin(), heap.end(), worse);
            for (size_t left = stacks[at].beam; left && !heap.empty() && heap.front().outlook >= stacks[at].floor;) {
                std::pop_heap(heap.begin(), heap.end(), worse);
                Hypothesis from = heap.back();
                heap.pop_back();
                if (outdone(at, from)) continue;
                --left;
                done.push_back(from);
                from.back = done.size() - 1;
                for (auto [end, root] : matches) follow(root, from.node, from.score, from.history, end);
                try_edits(source, at, from);
            }
        }
        narrow(source.size());
        std::vector<Output> outputs;
        for (const Hypothesis& last : stacks[source.size()].hypotheses)
            if (nodes[last.node].letter == WORD_END) outputs.push_back(trace(last));
        return outputs;
    }
};

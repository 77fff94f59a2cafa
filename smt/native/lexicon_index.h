// The tries of the lexicon and of the phrase table, with the bounds by which lexicon_search.h prunes.
// Searches only read it, so several threads can share one.
#pragma once
#include "aligned.h"
#include "letter_model.h"
#include "model.h"

struct LexiconIndex {
    // The look-ahead watches the first letters of the alphabet, at a byte each, so that its loops vectorize.
    static constexpr int LOOKAHEAD_LETTERS = 32;
    static constexpr float STEPS_PER_POINT = 16;  // the resolution of those bytes
    static constexpr int MAX_STEPS = std::numeric_limits<uint8_t>::max();
    using LetterCosts = std::array<uint8_t, LOOKAHEAD_LETTERS>;

    // In a set of letters, each common letter has a bit of its own and all others share this one.
    static constexpr uint64_t RARE_BIT = 1ull << 63;

    struct Node {            // of the lexicon's trie
        float best = NEVER;  // the best weighted prior and language model score of a word below
        uint32_t first_child;
        char32_t letter;
        union {
            uint32_t letter_id;  // in the letter model
            uint32_t word;       // its index, where the letter is WORD_END
        };
        uint64_t children;  // a bit for each child's letter
    };
    struct PhraseNode {           // of the phrase table's trie
        float best = NEVER;       // of all phrases below
        float best_here = NEVER;  // of the best that ends here
        uint32_t first_child;
        char32_t letter;
        uint64_t children;
    };

    const PhraseTable& table;
    Strings words;
    Array<float> prior, lm;  // by word index
    LetterModel letters;
    Features weights;
    bool swaps;  // whether two neighbouring letters may be swapped
    LargeVector<Node> nodes;
    // For each node and letter, how far the best word with that letter still to come falls short of the best word.
    LargeVector<LetterCosts> letter_penalties;
    Text common_letters;                // the letters that have a bit of their own, sorted
    std::vector<uint64_t> letter_bits;  // by code point
    LargeVector<PhraseNode> phrase_nodes;
    uint32_t word_root;  // the node after WORD_START

    LexiconIndex(const PhraseTable& table, const Trie& trie, const Strings& words, Array<float> prior_scores,
                 Array<float> lm_scores, const LetterModel& letters, const Features& weights, bool swaps)
        : table(table),
          words(words),
          prior(prior_scores),
          lm(lm_scores),
          letters(letters),
          weights(weights),
          swaps(swaps),
          nodes(trie.size() + 1),
          letter_penalties(trie.size()),
          word_root(trie.child(0, WORD_START)) {
        assign_letter_bits();
        index_phrases();
        index_words(trie);
    }

    uint64_t bit(char32_t letter) const { return letter < letter_bits.size() ? letter_bits[letter] : RARE_BIT; }
    // LOOKAHEAD_LETTERS or more for a letter that the look-ahead ignores.
    uint32_t lookahead_slot(char32_t letter) const { return letters.id(letter) - LetterModel::FIRST_LETTER; }
    // 0 if there is none.
    uint32_t child(uint32_t node, char32_t letter) const {
        uint64_t own = bit(letter), children = nodes[node].children;
        if (!(children & own)) return 0;
        uint32_t first = nodes[node].first_child + (own == RARE_BIT ? 0 : __builtin_popcountll(children & (own - 1)));
        for (uint32_t i = first; i < nodes[node + 1].first_child; ++i)
            if (nodes[i].letter == letter) return i;
        return 0;
    }
    // Calls visit(end, root of the targets) for each source phrase that begins at `start`.
    template <class Visit>
    void matches(View source, size_t start, Visit visit) const {
        uint32_t node = 0;
        for (size_t end = start; end < source.size() && (node = phrase_child(node, source[end]));) {
            ++end;
            if (uint32_t root = phrase_child(node, PhraseTable::SEPARATOR)) visit(end, root);
        }
    }

  private:
    uint32_t phrase_child(uint32_t node, char32_t letter) const {
        uint32_t next = phrase_nodes[node].first_child, end = phrase_nodes[node + 1].first_child;
        while (next < end && phrase_nodes[next].letter < letter) ++next;
        return next < end && phrase_nodes[next].letter == letter ? next : 0;
    }

    uint64_t children_of(const Trie& tree, uint32_t node) const {
        uint64_t children = 0;
        for (uint32_t next = tree.begin(node); next < tree.end(node); ++next) children |= bit(tree.nodes[next].letter);
        return children;
    }

    void assign_letter_bits() {
        letter_bits.assign(LetterModel::CODE_POINTS, RARE_BIT);
        for (char32_t letter = WORD_START; letter < letter_bits.size(); ++letter)
            if (letter <= WORD_END || letter == U' ' || letters.id(letter) != LetterModel::RARE_LETTER)
                letter_bits[letter] = 1ull << common_letters.size(), common_letters += letter;
    }

    // Children follow their parents in a trie, so this pass and the next run backwards.
    void index_phrases() {
        phrase_nodes.resize(table.trie.size() + 1);
        phrase_nodes.back().first_child = table.trie.size();
        for (uint32_t phrase = 0; phrase < table.nodes.size(); ++phrase)
            if (PhraseNode& phrase_node = phrase_nodes[table.nodes[phrase]];
                table.weighted[phrase] > phrase_node.best_here)
                phrase_node.best = phrase_node.best_here = table.weighted[phrase];
        for (uint32_t i = table.trie.size(); i--;) {
            phrase_nodes[i].letter = table.trie.nodes[i].letter;
            phrase_nodes[i].first_child = table.trie.begin(i), phrase_nodes[i].children = children_of(table.trie, i);
            for (uint32_t next = table.trie.begin(i); next < table.trie.end(i); ++next)
                phrase_nodes[i].best = std::max(phrase_nodes[i].best, phrase_nodes[next].best);
        }
    }

    void index_words(const Trie& trie) {
        nodes.back().first_child = trie.size();
        for (uint32_t i = trie.size(); i--;) {
            auto [letter, first_child, index] = trie.nodes[i];
            Node node{NEVER, first_child, letter, {index >= 0 ? index : letters.id(letter)}, children_of(trie, i)};
            if (index >= 0 && prior[index] > NEVER) node.best = weights[PRIOR] * prior[index] + weights[LM] * lm[index];
            for (uint32_t next = first_child; next < trie.end(i); ++next)
                node.best = std::max(node.best, nodes[next].best);
            LetterCosts penalties;
            penalties.fill(MAX_STEPS);
            for (uint32_t next = first_child; next < trie.end(i); ++next) {
                if (nodes[next].best == NEVER) continue;
                // Taking this child costs `gap`, on top of what each letter costs below it. The sum saturates.
                uint8_t gap = std::min(float(MAX_STEPS), (node.best - nodes[next].best) * STEPS_PER_POINT);
                uint8_t room = MAX_STEPS - gap;
                const LetterCosts& below = letter_penalties[next];
                for (int k = 0; k < LOOKAHEAD_LETTERS; ++k)
                    penalties[k] = std::min<uint8_t>(penalties[k], std::min(below[k], room) + gap);
                if (uint32_t k = lookahead_slot(nodes[next].letter); k < LOOKAHEAD_LETTERS)
                    penalties[k] = std::min(penalties[k], gap);
            }
            nodes[i] = node, letter_penalties[i] = penalties;
        }
    }
};

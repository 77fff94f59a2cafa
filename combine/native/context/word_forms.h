// What a spelling says about itself. context/wordforms.py says why, and builds the tables.
#pragma once
#include <unordered_map>

#include "context/word_list.h"
#include "lexicon.h"
#include "rank/features/schema.h"

// A 4-gram model of the letters in a lexicon's words, as one dense table. See context/letters.py.
struct LetterGrams {
    static constexpr size_t SYMBOLS = 36, EDGE = 0, RARE = 1;  // the letters of `alphabet` follow these two
    static constexpr size_t GRAMS = SYMBOLS * SYMBOLS * SYMBOLS * SYMBOLS;
    Text alphabet;
    Array<uint16_t> scores;  // the bits of half-precision floats, none of them positive

    static float decoded(uint16_t bits) {
        constexpr int FRACTION_BITS = 10, EXPONENT_MASK = 31, BIAS = 15;
        int exponent = bits >> FRACTION_BITS & EXPONENT_MASK, fraction = bits % (1 << FRACTION_BITS);
        constexpr float STEP = 1.f / (1 << (BIAS + FRACTION_BITS));
        return -float(fraction + ((exponent > 0) << FRACTION_BITS)) * STEP * float(1u << std::max(exponent, 1));
    }

    // Calls visit(its place in the table) for each letter after those before it, and for the word's end.
    template <class Visit>
    void for_each_gram(View word, Visit visit) const {
        for (size_t i = 0, gram = 0; i <= word.size(); ++i) {
            size_t found = i < word.size() ? alphabet.find(word[i]) : 0;
            size_t symbol = i == word.size() ? EDGE : found == Text::npos ? RARE : RARE + 1 + found;
            visit(gram = (gram * SYMBOLS + symbol) % GRAMS);
        }
    }

    // The mean and the lowest log probability of those.
    std::pair<double, double> mean_and_worst(View word) const {
        double sum = 0, worst = 0;
        for_each_gram(word, [&](size_t gram) {
            double score = decoded(scores[gram]);
            sum += score, worst = std::min(worst, score);
        });
        return {sum / (word.size() + 1), worst};
    }
};

// The features of these names in rank/learned/features.py.
struct WordForm {
    float text_count = 0, text_capitals = NOT_A_NUMBER, in_large_list = 0, letters_mean = 0, letters_worst = 0;
    float prefixed = 0, suffixed = 0, compound = Lexicon::UNKNOWN, foreign_gain = NOT_A_NUMBER;
    bool in_word_list = false, in_name_list = false, in_term_list = false;

    void put(const Row& row) const {
        row.put("text_count", text_count);
        row.put("text_capitals", text_capitals);
        row.put("in_large_list", in_large_list);
        row.put("in_word_list", in_word_list);
        row.put("in_name_list", in_name_list);
        row.put("in_term_list", in_term_list);
        row.put("letters_mean", letters_mean);
        row.put("letters_worst", letters_worst);
        row.put("prefixed", prefixed);
        row.put("suffixed", suffixed);
        row.put("compound", compound);
        row.put("foreign_gain", foreign_gain);
    }
};

struct WordForms {
    static constexpr size_t SHORTEST_STEM = 3;
    static constexpr int FEWEST_OCCURRENCES = 2;      // a spelling that standard text has once may be its own misprint
    using Affixes = std::unordered_map<Text, float>;  // how many words have each
    Lexicon lexicon;
    HashIndex counted;
    Array<float> counts;  // in standard text; of those, with a capital; whether a large list has it
    HashIndex foreign;
    Array<float> foreign_frequencies;
    LetterGrams letters;
    Affixes prefixes, suffixes;
    WordList words, names, terms;

    // Its log frequency in the language that writes it most often.
    double foreign_frequency(View word) const {
        int index = foreign.find(word);
        return index >= 0 ? foreign_frequencies[index] : Lexicon::UNKNOWN;
    }

    void prefetch(uint64_t hash) const { counted.prefetch(hash), foreign.prefetch(hash); }

    bool is_in_text(View word) const {
        int index = counted.find(word);
        return index >= 0 && counts.row(index)[0] >= FEWEST_OCCURRENCES;
    }

    // The share of its occurrences in standard text that have a capital.
    float capital_share(View word) const {
        int index = counted.find(word);
        return index >= 0 && counts.row(index)[0] ? counts.row(index)[1] / counts.row(index)[0] : NOT_A_NUMBER;
    }

    WordForm describe(View word) const {
        // Nearly every look-up below is a trip to memory, so they are all started together.
        prefetch(hash_text(word));
        letters.for_each_gram(word, [&](size_t gram) { __builtin_prefetch(&letters.scores[gram]); });
        for (size_t size = SHORTEST_STEM; size < word.size(); ++size)
            for (View part : {word.substr(0, size), word.substr(word.size() - size)})
                lexicon.index.prefetch(hash_text(part));
        WordForm form;
        if (int index = counted.find(word); index >= 0) {
            const float* row = counts.row(index);
            form.text_count = row[0], form.in_large_list = row[2];
            if (row[0]) form.text_capitals = row[1] / row[0];
        }
        View stem = lexicon.without_possessive(word);
        form.in_word_list = words.holds(stem), form.in_name_list = names.holds(stem);
        form.in_term_list = terms.holds(stem);
        auto words_with = [](const Affixes& affixes, View affix) {
            auto found = affixes.find(Text(affix));
            return found == affixes.end() ? 0 : found->second;
        };
        for (size_t cut = 1; cut < word.size(); ++cut) {
            View head = word.substr(0, cut), tail = word.substr(cut);
            bool has_head = head.size() >= SHORTEST_STEM && lexicon.kind(head);
            bool has_tail = tail.size() >= SHORTEST_STEM && lexicon.kind(tail);
            if (has_head) form.suffixed = std::max(form.suffixed, words_with(suffixes, tail));
            if (has_tail) form.prefixed = std::max(form.prefixed, words_with(prefixes, head));
            if (has_head && has_tail)
                form.compound =
                    std::max<float>(form.compound, std::min(lexicon.log_prior(head), lexicon.log_prior(tail)));
        }
        std::tie(form.letters_mean, form.letters_worst) = letters.mean_and_worst(word);
        if (double abroad = foreign_frequency(word); abroad > Lexicon::UNKNOWN)
            form.foreign_gain = abroad - lexicon.log_frequency(word);
        return form;
    }
};

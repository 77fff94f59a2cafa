// A token's candidates from all sources, each word once.
#pragma once
#include "memory.h"

struct Option {
    Text word;
    uint32_t systems = 0;    // a bit for each that proposed it, by the systems' numbers
    bool is_unsure = false;  // the last of them doubts that it is a standard form at all
    bool is_remembered = false, is_taught = false;
    bool is_wanted = false;  // on the shortlist, however unlikely
    bool is_allowed = true;  // by the rules on accents and numbers

    // Its only source is unsure.
    bool needs_review() const { return is_unsure && !is_remembered && __builtin_popcount(systems) == 1; }
};

// The forms under which a word is compared. See blockseg/spelling.py.
struct Forms {
    Text unaccented, sound;
};

struct Candidates {
    using Scores = std::vector<std::pair<size_t, float>>;  // row and score; best first

    std::vector<Option> options;                       // the token is the first
    std::vector<Forms> forms;                          // of each
    std::vector<std::pair<size_t, Scores>> proposals;  // each system that was asked, by its number
    std::vector<Remembered> remembered;
    std::vector<float> rows;  // of features

    explicit Candidates(const Text& token) {
        constexpr size_t USUAL_OPTIONS = 12;
        options.reserve(USUAL_OPTIONS), forms.reserve(USUAL_OPTIONS);
        row_of(token);
    }

    // Adds the word if it is new.
    size_t row_of(const Text& word) {
        auto found = std::find_if(options.begin(), options.end(), [&](auto& option) { return option.word == word; });
        if (found != options.end()) return found - options.begin();
        options.push_back({word});
        return options.size() - 1;
    }

    // The next candidate of the last system in `proposals`.
    void propose(const Text& word, float score, bool is_unsure) {
        auto& [system, scores] = proposals.back();
        size_t row = row_of(word);
        scores.emplace_back(row, score);
        options[row].systems |= 1u << system;
        options[row].is_unsure = is_unsure;
    }

    void remember(std::vector<Remembered> entries) {
        remembered = std::move(entries);
        for (const Remembered& entry : remembered) {
            Option& option = options[row_of(entry.standard)];
            option.is_remembered = true, option.is_taught |= entry.taught;
        }
    }
};

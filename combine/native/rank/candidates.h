// A token's candidates from all sources, each word once.
#pragma once
#include <optional>

#include "rank/compounds.h"
#include "text/memory.h"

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

// The part of a compound that a candidate replaces. See the features `mended_...`.
struct Mending {
    float length = NOT_A_NUMBER, gain = NOT_A_NUMBER, was_standard = NOT_A_NUMBER, is_remembered = NOT_A_NUMBER;
};

// What rank/building.h has found out about the token or a candidate.
struct Built {
    Parts parts;
    Mending mending;
    bool is_respelled = false;
};

// What is pooled for a token.
struct Request {
    struct Proposal {
        Text word;
        float score;
        bool is_unsure;
    };
    Text token;
    Texts wanted;                                                 // on the shortlist, however unlikely
    std::vector<std::pair<size_t, std::vector<Proposal>>> lists;  // of each system that was asked, by its number
    std::optional<std::vector<Remembered>> remembered;            // in place of the memory's
};

struct Candidates {
    using Scores = std::vector<std::pair<size_t, float>>;  // row and score; best first

    std::vector<Option> options;                       // the token is the first
    std::vector<Forms> forms;                          // of each
    std::vector<std::pair<size_t, Scores>> proposals;  // each system that was asked, by its number
    std::vector<Remembered> remembered;
    std::vector<Built> built;        // of the first options, or empty if nothing was built
    float relatives = NOT_A_NUMBER;  // of the token; see `Compounds::relatives`
    std::vector<float> rows;         // of features

    explicit Candidates(Text token) {
        constexpr size_t USUAL_OPTIONS = 14;
        options.reserve(USUAL_OPTIONS);
        row_of(std::move(token));
    }
    Candidates() = default;

    // Adds the word if it is new.
    size_t row_of(Text word) {
        auto found = std::find_if(options.begin(), options.end(), [&](auto& option) { return option.word == word; });
        if (found != options.end()) return found - options.begin();
        options.push_back({std::move(word)});
        return options.size() - 1;
    }

    void add_list(size_t system, std::vector<Request::Proposal> list) {
        Scores& scores = proposals.emplace_back(system, Scores()).second;
        scores.reserve(list.size());
        for (auto& [word, score, is_unsure] : list) {
            size_t row = row_of(std::move(word));
            scores.emplace_back(row, score);
            options[row].systems |= 1u << system;
            options[row].is_unsure = is_unsure;
        }
    }

    void remember(std::vector<Remembered> entries) {
        remembered = std::move(entries);
        for (const Remembered& entry : remembered) {
            Option& option = options[row_of(entry.standard)];
            option.is_remembered = true, option.is_taught |= entry.taught;
        }
    }
};

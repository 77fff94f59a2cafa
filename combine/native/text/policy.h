// What compiled code needs of a model's `EditPolicy`. text/policy.py says what each field means.
#pragma once
#include <map>
#include <optional>
#include <set>

#include "tables.h"

enum class SettledWords { DICTIONARY, LEXICON, NONE };

struct Policy {
    struct Trust {
        int kept_often, weight_of_a_change;
        double common_prior;
    };
    struct Draft {
        float evidence_in_careful_text, margin, margin_if_often_wrong;
        double often_wrong;
        size_t words;
        double faint;
    };
    struct Filter {
        bool screening;
        std::optional<Draft> draft;
    };
    struct Screening {
        float least_evidence, evidence_of_a_guess;
        double prior_weight, most_prior_gain, remembered_odds, most_changes;
    };
    struct Guessing {
        double likely, gain, gain_if_remembered, gain_of_a_revision;
    };
    struct ShortlistLimits {
        size_t size;
        double least_probability;
        size_t shortest_run_together;
    };
    struct Building {
        std::map<Text, Text> respellings;
        Texts linking_letters;
        size_t most_respelled, most_mended, most_parts, shortest_part, long_part, fewest_compounds;
        float prior_of_a_short_part;
    };

    SettledWords settled_words;
    bool names_stay, name_parts_stay, judges_standard_words, unknown_words_change;
    double taught_confidence;
    Text vowels, one_letter_words;
    Texts never_written, obscenities;
    std::set<Text> regional_words;
    Trust trust;
    Filter filter;
    Screening screening;
    Guessing guessing;
    ShortlistLimits shortlist;
    std::optional<Building> building;
};

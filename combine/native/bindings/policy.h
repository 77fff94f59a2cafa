// Reads a `combine.text.policy.EditPolicy`, each field by its name. Its type is in combine/_native.pyi.
#pragma once
#include "bindings.h"
#include "text/policy.h"

// These read the attribute of `given` that has the field's name.
#define READ(field) read_into(target.field, given.attr(#field))

template <class Value>
void read_into(Value& target, py::handle given) {
    target = given.cast<Value>();
}

void read_into(SettledWords& target, py::handle given) {
    std::string name = given.cast<std::string>();
    target = name == "dictionary" ? SettledWords::DICTIONARY
             : name == "lexicon"  ? SettledWords::LEXICON
                                  : SettledWords::NONE;
}

void read_into(std::set<Text>& target, py::handle given) {
    for (py::handle word : given) target.insert(word.cast<Text>());
}

void read_into(Policy::Trust& target, py::handle given) {
    READ(kept_often), READ(weight_of_a_change), READ(common_prior);
}

void read_into(std::optional<Policy::Draft>& gate, py::handle given) {
    if (given.is_none()) return;
    Policy::Draft& target = gate.emplace();
    READ(evidence_in_careful_text), READ(margin), READ(margin_if_often_wrong), READ(often_wrong), READ(words),
        READ(faint);
}

void read_into(Policy::Filter& target, py::handle given) { READ(screening), READ(draft); }

void read_into(Policy::Screening& target, py::handle given) {
    READ(least_evidence), READ(evidence_of_a_guess), READ(prior_weight), READ(most_prior_gain);
    READ(remembered_odds), READ(most_changes);
}

void read_into(Policy::Guessing& target, py::handle given) {
    READ(likely), READ(gain), READ(gain_if_remembered), READ(gain_of_a_revision);
}

void read_into(Policy::ShortlistLimits& target, py::handle given) {
    READ(size), READ(least_probability), READ(shortest_run_together);
}

void read_into(std::optional<Policy::Building>& building, py::handle given) {
    if (given.is_none()) return;
    Policy::Building& target = building.emplace();
    READ(respellings), READ(most_respelled), READ(linking_letters), READ(most_mended), READ(most_parts);
    READ(shortest_part), READ(prior_of_a_short_part), READ(long_part), READ(fewest_compounds);
}

Policy policy_from(py::handle given) {
    Policy target;
    READ(settled_words), READ(names_stay), READ(name_parts_stay), READ(judges_standard_words);
    READ(unknown_words_change), READ(taught_confidence), READ(vowels), READ(one_letter_words), READ(never_written);
    READ(obscenities), READ(regional_words);
    READ(trust), READ(filter), READ(screening), READ(guessing), READ(shortlist), READ(building);
    return target;
}

#undef READ

void bind_policy(py::module_& module) { py::class_<Policy>(module, "Policy").def(py::init(&policy_from)); }

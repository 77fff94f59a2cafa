// The protection of a word in its sentence. text/protection/words.py adds what its form alone says, and the reasons.
#pragma once
#include <map>
#include <optional>

#include "text/familiarity.h"
#include "text/sentence.h"

// What protects a token whatever its sentence, and whether one of the model's analogies applies to it.
struct FormFacts {
    Protection protection;
    bool has_analogy;
};

// text/protection/rules.py has each by its name, but for the last two, which stand for the rule of the token's form.
enum class WordRule { SETTLED, QUESTIONED, REAL_WORD, PART_OF_NAME, NAME, ACRONYM, BY_FORM, FIXED_BY_FORM };

struct WordProtection {
    KnownWords known;
    std::map<WordRule, Protection> protections;
    std::vector<Shape> open_shapes;  // those in which the form of a word of ASCII letters never protects it
    Policy policy;

    bool has_open_form(const Token& token) const {
        return token.protection == OPEN && token.is_ascii_word &&
               std::find(open_shapes.begin(), open_shapes.end(), token.shape) != open_shapes.end();
    }

    Protection protection(WordRule rule, FormFacts form) const {
        if (rule == WordRule::BY_FORM) return form.protection;
        return rule == WordRule::FIXED_BY_FORM ? FIXED : protections.at(rule);
    }

    // For the learned ranker, and a token that is not fixed already.
    template <class Sentence>
    WordRule rule_at(const Sentence& sentence, size_t position, FormFacts form, Familiarity familiarity) const {
        if (familiarity == NEW && form.has_analogy) familiarity = REMEMBERED;
        // No model can know how a person spells a first name.
        bool is_name_part =
            is_part_of_name(sentence, position) && !known.memory.teaches(sentence[position].hash.value());
        if (policy.judges_standard_words && form.protection == OPEN && !sentence.isolated) {
            // In an old spelling, though, names are spelled like all other words.
            if (is_name_part && !policy.unknown_words_change) return WordRule::PART_OF_NAME;
            return familiarity <= REAL_WORD ? WordRule::QUESTIONED : WordRule::BY_FORM;
        }
        if (familiarity == SETTLED) return WordRule::SETTLED;
        if (familiarity == NEW && form.protection != OPEN) return WordRule::FIXED_BY_FORM;
        std::optional<WordRule> name = name_rule(sentence, position);
        if (name && (is_name_part || (familiarity == NEW && protection(*name, form) == FIXED))) return *name;
        return familiarity == REAL_WORD ? WordRule::REAL_WORD : WordRule::BY_FORM;
    }

    template <class Sentence>
    std::optional<WordRule> name_rule(const Sentence& sentence, size_t position) const {
        Shape shape = sentence[position].shape;
        if (!policy.names_stay || shape == LOWER) return {};
        if (is_part_of_name(sentence, position)) return WordRule::PART_OF_NAME;
        if (has_capitals_of_a_name(sentence, position)) return WordRule::NAME;
        if (shape == UPPER && !starts_at(sentence, position) && !shouts(sentence)) return WordRule::ACRONYM;
        return {};
    }

  private:
    // As in `gate B4` and `met Wen Jiabao`.
    template <class Sentence>
    bool is_part_of_name(const Sentence& sentence, size_t position) const {
        const Token& token = sentence[position];
        if (token.shape == LOWER || !policy.names_stay || !policy.name_parts_stay) return false;
        bool has_form = token.shape == UPPER ? token.goes_on_in_digits : is_first_name(sentence, position);
        return has_form && !starts_at(sentence, position) && !shouts(sentence);
    }

    // It begins two capitalized words, of which the second is no common noun.
    template <class Sentence>
    bool is_first_name(const Sentence& sentence, size_t position) const {
        auto is_capitalized = [](const Token& token) { return token.shape == TITLE && !token.is_one_character; };
        if (position + 1 >= sentence.size() || !is_capitalized(sentence[position])) return false;
        const Token& next = sentence[position + 1];
        return is_capitalized(next) &&
               (known.lexicon.kind(next.folded) & (Lexicon::LISTED | Lexicon::NAME)) != Lexicon::LISTED;
    }
};

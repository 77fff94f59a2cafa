// The features of the learned ranker's first stage. rank/learned/features.py says what each name means.
//
// `describe` hands each value to a sink, under its name. It runs once with a sink that looks the names up in the
// schema; after that a sink writes the values straight to the columns found then.
#pragma once
#include <array>

#include "distance.h"

constexpr float MISSING = -1000;  // below every threshold, so that trees can tell it from any real value

// A token or a candidate, in the forms that are compared.
struct Spelling {
    Text text, sound;
    Text squeezed;          // runs of one letter cut to one
    Text bare, consonants;  // without accents and punctuation
    int marks = 0, accents = 0, digits = 0, vowels = 0, longest_run = 0;

    Spelling(const Text& written, const Text& unaccented, const Text& sound_key) : text(written), sound(sound_key) {
        constexpr char32_t LAST_ASCII = 127;
        int run = 0;
        for (size_t i = 0; i < text.size(); ++i) {
            run = i && text[i] == text[i - 1] ? run + 1 : 1;
            longest_run = std::max(longest_run, run);
            if (run == 1) squeezed += text[i];
            accents += text[i] > LAST_ASCII;
        }
        for (char32_t letter : unaccented) {
            bool digit = letter >= U'0' && letter <= U'9', vowel = View(U"aeiouy").find(letter) != View::npos;
            bool mark = letter <= LAST_ASCII && !digit && (letter < U'a' || letter > U'z');
            digits += digit, vowels += vowel, marks += mark && letter != U' ';
            if (!mark) bare += letter;
            if (!mark && !vowel && (consonants.empty() || consonants.back() != letter)) consonants += letter;
        }
    }
};

// What the lexicon, the frequency list and the training pairs say of one word or several.
struct WordLists {
    static constexpr float UNKNOWN = -22;                               // as in blockseg/lexicon.py
    static constexpr int LISTED = 1, ATTESTED = 2, NAME = 4, RARE = 8;  // likewise
    HashIndex words;
    Array<float> priors;
    Array<uint8_t> kinds;
    HashIndex spellings;
    Array<float> frequencies;
    HashIndex answers;
    Array<float> answer_counts;

    struct Entry {
        float prior = 0, frequency = 0, times_an_answer = 0;
        bool listed = true, attested = true, name = false, rare = false;
        int words = 0, shortest = 100;  // longer than any word
    };

    Entry look_up(View text) const {
        Entry all;
        if (int index = answers.find(text); index >= 0) all.times_an_answer = answer_counts[index];
        for (size_t start = 0; start <= text.size(); ++all.words) {
            View word = text.substr(start, text.find(U' ', start) - start);
            int index = words.find(word), counted = spellings.find(word);
            bool known = index >= 0 && priors[index] > NEVER;
            int kind = known ? kinds[index] : 0;
            float prior = known ? priors[index] : UNKNOWN;
            all.prior += prior;
            all.frequency += counted >= 0 ? frequencies[counted] : frequencies.size ? UNKNOWN : prior;
            all.listed &= bool(kind & LISTED), all.attested &= bool(kind & ATTESTED);
            all.name |= bool(kind & NAME), all.rare |= bool(kind & RARE);
            all.shortest = std::min<int>(all.shortest, word.size());
            start += word.size() + 1;
        }
        return all;
    }
};

class WordFeatures {
  public:
    // Rows count in the list of spellings, where row 0 is the token's own.
    using Scores = std::vector<std::pair<int, float>>;            // row, score; best first
    using Proposals = std::vector<std::pair<int, Scores>>;        // the system's number, its list
    using Remembered = std::vector<std::tuple<int, float, int>>;  // row, times in text, rank in lists or -1

  private:
    static constexpr float UNRANKED = 100;  // the rank of what is in no list
    static constexpr float MOST_LEAD = 50;  // a lead over nothing would be infinite

    struct Token {
        Spelling spelling;
        WordLists::Entry entry;
        Distance text{spelling.text}, squeezed{spelling.squeezed}, bare{spelling.bare};
        Distance consonants{spelling.consonants}, sound{spelling.sound};
        float seen = 0, kept = 0, in_lists = 0, systems_asked = 0;
    };
    // What the systems and the memory say of one row.
    struct Support {
        bool is_token = false;
        float proposers = 0, best_rank = UNRANKED, reciprocal_ranks = 0, remembered = 0, list_rank = UNRANKED;
    };
    struct SystemColumns {
        size_t rank, score, lead, gain;
    };

    WordLists lists;
    size_t width;
    std::vector<size_t> columns;  // in the order in which `describe` names them
    std::vector<SystemColumns> system_columns;

    template <class Sink>
    void describe(const Token& token, const Spelling& word, const Support& support, Sink put) const {
        const Text &a = token.spelling.text, &b = word.text;
        const WordLists::Entry entry = lists.look_up(b), &own = token.entry;
        int length = b.size(), token_length = a.size(), shared = token.text.shared(b);
        float distance = token.text.to(b);
        put("is_token", support.is_token);
        put("proposers", support.proposers);
        put("best_rank", support.best_rank);
        put("reciprocal_ranks", support.reciprocal_ranks);
        put("prior", entry.prior);
        put("frequency", entry.frequency);
        put("frequency_gain", entry.frequency - own.frequency);
        put("prior_gain", entry.prior - own.prior);
        put("listed", entry.listed);
        put("attested", entry.attested);
        put("name", entry.name);
        put("rare", entry.rare);
        put("words", entry.words);
        put("length", length);
        put("shortest_word", entry.shortest);
        put("times_an_answer", entry.times_an_answer);
        put("distance", distance);
        put("relative_distance", distance / std::max(length, token_length));
        put("distance_squeezed", token.squeezed.to(word.squeezed));
        put("distance_plain", token.bare.to(word.bare));
        put("distance_consonants", token.consonants.to(word.consonants));
        put("distance_sound", token.sound.to(word.sound));
        put("letters_added", length - shared);
        put("letters_dropped", token_length - shared);
        put("length_change", length - token_length);
        put("common_start", std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin());
        put("common_end", std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first - a.rbegin());
        put("marks_added", word.marks - token.spelling.marks);
        put("accents_added", word.accents - token.spelling.accents);
        put("remembered", support.remembered);
        put("remembered_share", token.seen ? support.remembered / token.seen : MISSING);
        put("list_rank", support.list_rank);

        put("token_length", token_length);
        put("token_prior", own.prior);
        put("token_frequency", own.frequency);
        put("token_listed", own.listed);
        put("token_attested", own.attested);
        put("token_name", own.name);
        put("token_rare", own.rare);
        put("token_words", own.words);
        put("token_digits", token.spelling.digits);
        put("token_longest_run", token.spelling.longest_run);
        put("token_vowels", float(token.spelling.vowels) / token_length);
        put("token_marks", token.spelling.marks);
        put("token_accents", token.spelling.accents);
        put("token_seen", token.seen);
        put("token_kept_share", token.seen ? token.kept / token.seen : MISSING);
        put("token_in_lists", token.in_lists);
        put("token_an_answer", own.times_an_answer);
        put("systems_asked", token.systems_asked);
    }

    // Rank and lead leave the token itself out, so they mean the same whether or not a system offers it.
    void add_system(const SystemColumns& column, const Scores& scores, size_t systems_asked,
                    std::vector<Support>& supports, float* matrix) const {
        float first = NEVER, second = NEVER, token_score = NEVER;
        for (auto [row, score] : scores)
            if (!row)
                token_score = score;
            else if (score > first)
                second = first, first = score;
            else
                second = std::max(second, score);
        for (size_t row = 0; row < supports.size(); ++row) matrix[row * width + column.rank] = UNRANKED;
        int rank = 0;
        for (auto [row, score] : scores) {
            float* values = matrix + row * width;
            values[column.rank] = rank;
            values[column.score] = score;
            values[column.lead] = std::min(MOST_LEAD, score - (row && !rank ? second : first));
            values[column.gain] = std::min(MOST_LEAD, score - token_score);
            Support& support = supports[row];
            support.proposers += 1.f / systems_asked;
            support.best_rank = std::min<float>(support.best_rank, rank);
            support.reciprocal_ranks += 1.f / (rank + 1) / systems_asked;
            rank += row != 0;
        }
    }

  public:
    // Throws unless `names` are exactly the features computed here, so that none can be forgotten on either side.
    WordFeatures(const std::vector<std::string>& names, const std::vector<std::string>& systems, WordLists lists)
        : lists(lists), width(names.size()) {
        std::vector<bool> computed(width);
        auto column_of = [&](const std::string& name) {
            size_t column = std::find(names.begin(), names.end(), name) - names.begin();
            if (column == width) throw std::logic_error("the schema lacks the feature " + name);
            computed[column] = true;
            return column;
        };
        Token sample{{U"a", U"a", U"a"}, {}};
        describe(sample, sample.spelling, {}, [&](const char* name, float) { columns.push_back(column_of(name)); });
        for (const std::string& system : systems)
            system_columns.push_back({column_of(system + "_rank"), column_of(system + "_score"),
                                      column_of(system + "_lead"), column_of(system + "_gain")});
        for (size_t column = 0; column < width; ++column)
            if (!computed[column]) throw std::logic_error("nothing computes the feature " + names[column]);
    }

    size_t size() const { return width; }

    // Writes a row of `size()` values for each text. `unaccented` and `sounds` hold other forms of the same texts.
    void fill(const std::vector<Text>& texts, const std::vector<Text>& unaccented, const std::vector<Text>& sounds,
              const Proposals& proposals, const Remembered& remembered, float* matrix) const {
        std::fill_n(matrix, texts.size() * width, MISSING);
        Token token{{texts[0], unaccented[0], sounds[0]}, lists.look_up(texts[0])};
        token.systems_asked = proposals.size();
        std::vector<Support> supports(texts.size());
        supports[0].is_token = true;
        for (auto [row, times, rank] : remembered) {
            token.seen += times, token.kept += row ? 0 : times, token.in_lists += rank >= 0;
            supports[row].remembered = times;
            if (rank >= 0) supports[row].list_rank = rank;
        }
        for (const auto& [system, scores] : proposals)
            add_system(system_columns.at(system), scores, proposals.size(), supports, matrix);
        for (size_t row = 0; row < texts.size(); ++row) {
            const size_t* column = columns.data();
            auto write = [&](const char*, float value) { matrix[row * width + *column++] = value; };
            describe(token, {texts[row], unaccented[row], sounds[row]}, supports[row], write);
        }
    }
};

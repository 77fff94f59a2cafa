// The features of the learned ranker's first stage. rank/learned/features.py says what each name means.
#pragma once
#include "distance.h"
#include "rank/candidates.h"
#include "rank/features/schema.h"
#include "spelling.h"

// A token or a candidate, in the forms that are compared. It must not outlive what it is made from.
struct Spelling {
    View text, sound;
    View squeezed;          // runs of one letter cut to one
    View bare, consonants;  // without accents and punctuation
    int marks = 0, accents = 0, digits = 0, vowels = 0;

    // Those three are written into `room`.
    Spelling(const Text& written, const Forms& forms, View all_vowels, Text& room) : text(written), sound(forms.sound) {
        constexpr char32_t LAST_ASCII = 127;
        size_t most = std::max(text.size(), forms.unaccented.size());
        room.resize(std::max(room.size(), 3 * most));
        squeezed = {&room[0], 0}, bare = {&room[most], 0}, consonants = {&room[2 * most], 0};
        auto extend = [&](View& form, char32_t letter, bool is_kept) {
            room[form.data() - room.data() + form.size()] = letter;
            form = {form.data(), form.size() + is_kept};
        };
        for (size_t i = 0; i < text.size(); ++i) {
            extend(squeezed, text[i], !i || text[i] != text[i - 1]);
            accents += text[i] > LAST_ASCII;
        }
        for (char32_t letter : forms.unaccented) {
            bool digit = letter >= U'0' && letter <= U'9', vowel = all_vowels.find(letter) != View::npos;
            bool mark = letter <= LAST_ASCII && !digit && (letter < U'a' || letter > U'z');
            digits += digit, vowels += vowel, marks += mark && letter != U' ';
            extend(bare, letter, !mark);
            extend(consonants, letter, !mark && !vowel && (consonants.empty() || consonants.back() != letter));
        }
    }
};

// What the lexicon, the frequency list and the training pairs say of one word or several.
struct WordEntry {
    float prior = 0, frequency = 0, times_an_answer = 0;
    bool listed = true, attested = true, name = false, rare = false;
    int words = 0, shortest = 100;  // longer than any word

    WordEntry(View text, const Lexicon& lexicon, const Memory& memory) {
        if (int index = memory.answers.find(text); index >= 0) times_an_answer = memory.answer_counts[index];
        for (size_t start = 0; start <= text.size(); ++words) {
            View word = text.substr(start, text.find(U' ', start) - start);
            int index = lexicon.find(word), kind = index >= 0 ? lexicon.kinds[index] : 0;
            prior += index >= 0 ? lexicon.priors[index] : Lexicon::UNKNOWN;
            frequency += float(lexicon.log_frequency(word));
            listed &= bool(kind & Lexicon::LISTED), attested &= bool(kind & Lexicon::ATTESTED);
            name |= bool(kind & Lexicon::NAME), rare |= bool(kind & Lexicon::RARE);
            shortest = std::min<int>(shortest, word.size());
            start += word.size() + 1;
        }
    }
};

class WordFeatures {
    static constexpr float UNRANKED = 100;  // the rank of what is in no list
    static constexpr float MOST_LEAD = 50;  // a lead over nothing would be infinite

    struct Written {  // the token
        Spelling spelling;
        WordEntry entry;
        Distance text{spelling.text}, squeezed{spelling.squeezed}, bare{spelling.bare};
        Distance consonants{spelling.consonants}, sound{spelling.sound};
        int longest_run = longest_run_in(spelling.text);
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

    Schema schema;
    Text vowels;
    std::vector<SystemColumns> system_columns;

    void describe(const Written& token, const Spelling& word, const Support& support, const Row& row) const {
        View a = token.spelling.text, b = word.text;
        const WordEntry entry(b, lexicon, memory), &own = token.entry;
        int length = b.size(), token_length = a.size(), shared = token.text.shared(b);
        float distance = token.text.to(b);
        row.put("is_token", support.is_token);
        row.put("proposers", support.proposers);
        row.put("best_rank", support.best_rank);
        row.put("reciprocal_ranks", support.reciprocal_ranks);
        row.put("prior", entry.prior);
        row.put("frequency", entry.frequency);
        row.put("frequency_gain", entry.frequency - own.frequency);
        row.put("prior_gain", entry.prior - own.prior);
        row.put("listed", entry.listed);
        row.put("attested", entry.attested);
        row.put("name", entry.name);
        row.put("rare", entry.rare);
        row.put("words", entry.words);
        row.put("length", length);
        row.put("shortest_word", entry.shortest);
        row.put("times_an_answer", entry.times_an_answer);
        row.put("distance", distance);
        row.put("relative_distance", distance / std::max(length, token_length));
        row.put("distance_squeezed", token.squeezed.to(word.squeezed));
        row.put("distance_plain", token.bare.to(word.bare));
        row.put("distance_consonants", token.consonants.to(word.consonants));
        row.put("distance_sound", token.sound.to(word.sound));
        row.put("letters_added", length - shared);
        row.put("letters_dropped", token_length - shared);
        row.put("length_change", length - token_length);
        row.put("common_start", std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin());
        row.put("common_end", std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first - a.rbegin());
        row.put("marks_added", word.marks - token.spelling.marks);
        row.put("accents_added", word.accents - token.spelling.accents);
        row.put("remembered", support.remembered);
        row.put("remembered_share", token.seen ? support.remembered / token.seen : MISSING);
        row.put("list_rank", support.list_rank);

        row.put("token_length", token_length);
        row.put("token_prior", own.prior);
        row.put("token_frequency", own.frequency);
        row.put("token_listed", own.listed);
        row.put("token_attested", own.attested);
        row.put("token_name", own.name);
        row.put("token_rare", own.rare);
        row.put("token_words", own.words);
        row.put("token_digits", token.spelling.digits);
        row.put("token_longest_run", token.longest_run);
        row.put("token_vowels", float(token.spelling.vowels) / token_length);
        row.put("token_marks", token.spelling.marks);
        row.put("token_accents", token.spelling.accents);
        row.put("token_seen", token.seen);
        row.put("token_kept_share", token.seen ? token.kept / token.seen : MISSING);
        row.put("token_in_lists", token.in_lists);
        row.put("token_an_answer", own.times_an_answer);
        row.put("systems_asked", token.systems_asked);
    }

    static void describe_building(const Candidates& candidates, size_t number, const Row& row) {
        const Built built = number < candidates.built.size() ? candidates.built[number] : Built();
        const Parts &parts = built.parts, &own = candidates.built[0].parts;
        row.put("respelled", built.is_respelled);
        row.put("token_relatives", candidates.relatives);
        row.put("mended_length", built.mending.length);
        row.put("mended_gain", built.mending.gain);
        row.put("mended_was_standard", built.mending.was_standard);
        row.put("mended_remembered", built.mending.is_remembered);
        if (parts) {
            row.put("parts", parts.count);
            row.put("parts_score", parts.score);
            row.put("parts_gain", std::min(MOST_LEAD, parts.score - own.score));
            row.put("parts_unattested", parts.unattested);
            row.put("parts_rarest", parts.rarest_prior);
            row.put("parts_compounds", parts.fewest_compounds);
        }
        if (own) {
            row.put("token_parts_score", own.score);
            row.put("token_parts_compounds", own.fewest_compounds);
        }
    }

    // Rank and lead leave the token itself out, so they mean the same whether or not a system offers it.
    void add_system(const SystemColumns& column, const Candidates::Scores& scores, size_t systems_asked,
                    std::vector<Support>& supports, float* matrix) const {
        size_t width = size();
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
    const Lexicon lexicon;
    const Memory memory;

    WordFeatures(const Schema& schema, const std::vector<std::string>& systems, Lexicon lexicon, Memory memory,
                 Text vowels)
        : schema(schema), vowels(std::move(vowels)), lexicon(lexicon), memory(memory) {
        for (const std::string& system : systems)
            system_columns.push_back({column(system + "_rank"), column(system + "_score"), column(system + "_lead"),
                                      column(system + "_gain")});
    }

    size_t size() const { return schema.size(); }
    size_t column(Name name) const { return schema.column(name); }

    // Writes the rows of candidates that have their forms.
    void fill(Candidates& candidates) const {
        const auto& options = candidates.options;
        for (const Option& option : options) {
            uint64_t hash = hash_text(option.word);
            lexicon.index.prefetch(hash), lexicon.spellings.prefetch(hash), memory.answers.prefetch(hash);
        }
        candidates.rows.assign(options.size() * size(), MISSING);
        Text token_room, word_room;
        Written token{{options[0].word, candidates.forms[0], vowels, token_room}, {options[0].word, lexicon, memory}};
        token.systems_asked = candidates.proposals.size();
        std::vector<Support> supports(options.size());
        supports[0].is_token = true;
        for (const auto& [standard, times, rank, taught] : candidates.remembered) {
            size_t row = candidates.row_of(standard);
            token.seen += times, token.kept += row ? 0 : times, token.in_lists += rank >= 0;
            supports[row].remembered = times;
            if (rank >= 0) supports[row].list_rank = rank;
        }
        for (const auto& [system, scores] : candidates.proposals)
            add_system(system_columns.at(system), scores, candidates.proposals.size(), supports,
                       candidates.rows.data());
        for (size_t row = 0; row < options.size(); ++row)
            describe(token, {options[row].word, candidates.forms[row], vowels, word_room}, supports[row],
                     {schema, &candidates.rows[row * size()]});
        for (size_t row = 0; row < options.size() && !candidates.built.empty(); ++row)
            describe_building(candidates, row, {schema, &candidates.rows[row * size()]});
    }
};

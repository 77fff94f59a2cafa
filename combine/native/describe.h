// What the learned ranker knows about a token and its candidates, apart from the sentence.
#pragma once
#include <array>

#include "distance.h"

constexpr float MISSING = -1000;
constexpr int SYSTEMS = 8, SYSTEM_COLUMNS = 4;

// Saved trees refer to columns by these names.
#define COLUMNS(X)                                                                                                 \
    X(is_token)                                                                                                    \
    X(proposers) X(best_rank) X(reciprocal_ranks) X(prior) X(frequency) X(frequency_gain) X(prior_gain) X(listed)  \
        X(attested) X(name) X(rare) X(words) X(length) X(shortest_word) X(times_an_answer) X(distance)             \
            X(relative_distance) X(distance_squeezed) X(distance_plain) X(distance_consonants) X(distance_sound)   \
                X(letters_added) X(letters_dropped) X(length_change) X(common_start) X(common_end) X(marks_added)  \
                    X(accents_added) X(remembered) X(remembered_share) X(list_rank) X(token_length) X(token_prior) \
                        X(token_frequency) X(token_listed) X(token_attested) X(token_name) X(token_rare)           \
                            X(token_words) X(token_digits) X(token_longest_run) X(token_vowels) X(token_marks)     \
                                X(token_accents) X(token_seen) X(token_kept_share) X(token_in_lists)               \
                                    X(token_an_answer) X(rivals)
namespace column {
#define AS_NUMBER(name) name,
enum { COLUMNS(AS_NUMBER) FIRST_OF_SYSTEMS };
constexpr int COUNT = FIRST_OF_SYSTEMS + SYSTEMS * SYSTEM_COLUMNS;
}  // namespace column

struct Spelling {
    Text text, plain, sound;  // `plain` has no accents
    Text squeezed, bare, consonants;
    int marks = 0, accents = 0, digits = 0, vowels = 0, longest_run = 0;

    Spelling(Text written, Text unaccented, Text key) : text(written), plain(unaccented), sound(key) {
        int run = 0;
        for (size_t i = 0; i < text.size(); ++i) {
            run = i && text[i] == text[i - 1] ? run + 1 : 1;
            longest_run = std::max(longest_run, run);
            if (run == 1) squeezed += text[i];
            accents += text[i] > 127;
        }
        for (char32_t letter : plain) {
            bool digit = letter >= U'0' && letter <= U'9', vowel = View(U"aeiouy").find(letter) != View::npos;
            bool mark = letter < 128 && !digit && (letter < U'a' || letter > U'z');
            digits += digit, vowels += vowel, marks += mark && letter != U' ';
            if (!mark) bare += letter;
            if (!mark && !vowel && (consonants.empty() || consonants.back() != letter)) consonants += letter;
        }
    }
};

struct Describer {
    static constexpr float UNKNOWN = -22;
    HashIndex words, wild, answers;
    Array<float> priors, frequencies, answer_counts;
    Array<uint8_t> kinds;

    struct Standing {
        float prior = 0, frequency = 0, answer = 0;
        int kind = 3, words = 0, shortest = 100;
    };

    // Of several words: listed and attested if all are, name and rare if any is.
    Standing standing(View text) const {
        Standing all;
        if (int place = answers.find(text); place >= 0) all.answer = answer_counts[place];
        for (size_t start = 0; start <= text.size(); ++all.words) {
            View word = text.substr(start, text.find(U' ', start) - start);
            int place = words.find(word), counted = wild.find(word);
            bool known = place >= 0 && priors[place] > NEVER;
            int kind = known ? kinds[place] : 0;
            float prior = known ? priors[place] : UNKNOWN;
            all.prior += prior;
            all.frequency += counted >= 0 ? frequencies[counted] : frequencies.size ? UNKNOWN : prior;
            all.kind = (all.kind & kind & 3) | ((all.kind | kind) & ~3);
            all.shortest = std::min<int>(all.shortest, word.size());
            start += word.size() + 1;
        }
        return all;
    }

    using Proposals = std::vector<std::pair<int, std::vector<std::pair<int, float>>>>;  // system: (candidate, score)
    using Recalled = std::vector<std::tuple<int, float, int>>;  // candidate, times in text, rank in lists or -1

    // One row for each spelling. The first is the token's own.
    Numpy<float> describe(const std::vector<Text>& texts, const std::vector<Text>& plains,
                          const std::vector<Text>& sounds, const Proposals& proposals, const Recalled& recalled) const {
        using namespace column;
        Numpy<float> matrix({texts.size(), size_t(COUNT)});
        auto rows = reinterpret_cast<float (*)[COUNT]>(matrix.mutable_data());
        Spelling token(texts[0], plains[0], sounds[0]);
        Standing own = standing(token.text);
        Distance from_text(token.text), from_squeezed(token.squeezed), from_bare(token.bare);
        Distance from_consonants(token.consonants), from_sound(token.sound);
        float seen = 0, kept = 0, in_lists = 0;
        for (auto [candidate, times, rank] : recalled)
            seen += times, kept += candidate ? 0 : times, in_lists += rank >= 0;

        for (size_t i = 0; i < texts.size(); ++i) {
            float* row = rows[i];
            std::fill(row, row + COUNT, MISSING);
            Spelling word(texts[i], plains[i], sounds[i]);
            Standing its = standing(word.text);
            int shared = from_text.shared(word.text), size = word.text.size(), token_size = token.text.size();
            row[is_token] = i == 0, row[proposers] = 0, row[best_rank] = 100, row[reciprocal_ranks] = 0;
            row[prior] = its.prior, row[prior_gain] = its.prior - own.prior;
            row[frequency] = its.frequency, row[frequency_gain] = its.frequency - own.frequency;
            for (int bit = 0; bit < 4; ++bit)
                row[listed + bit] = its.kind >> bit & 1, row[token_listed + bit] = own.kind >> bit & 1;
            row[column::words] = its.words, row[length] = size, row[shortest_word] = its.shortest;
            row[times_an_answer] = its.answer;
            row[distance] = from_text.to(word.text),
            row[relative_distance] = row[distance] / std::max(size, token_size);
            row[distance_squeezed] = from_squeezed.to(word.squeezed), row[distance_plain] = from_bare.to(word.bare);
            row[distance_consonants] = from_consonants.to(word.consonants);
            row[distance_sound] = from_sound.to(word.sound);
            row[letters_added] = size - shared, row[letters_dropped] = token_size - shared;
            row[length_change] = size - token_size;
            const Text &a = token.text, &b = word.text;
            row[common_start] = std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin();
            row[common_end] = std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first - a.rbegin();
            row[marks_added] = word.marks - token.marks, row[accents_added] = word.accents - token.accents;
            row[remembered] = 0, row[remembered_share] = seen ? 0 : MISSING, row[list_rank] = 100;
            row[token_length] = token_size, row[token_prior] = own.prior, row[token_frequency] = own.frequency;
            row[token_words] = own.words, row[token_digits] = token.digits, row[token_longest_run] = token.longest_run;
            row[token_vowels] = float(token.vowels) / token_size;
            row[token_marks] = token.marks, row[token_accents] = token.accents;
            row[token_seen] = seen, row[token_kept_share] = seen ? kept / seen : MISSING;
            row[token_in_lists] = in_lists, row[token_an_answer] = own.answer, row[rivals] = proposals.size();
        }
        for (auto [candidate, times, rank] : recalled) {
            rows[candidate][remembered] = times;
            if (seen) rows[candidate][remembered_share] = times / seen;
            if (rank >= 0) rows[candidate][list_rank] = rank;
        }
        for (const auto& [system, list] : proposals) {
            // Rank and lead leave the token itself out, so they mean the same whether or not a system offers it.
            float first = NEVER, second = NEVER, token_score = NEVER;
            for (auto [candidate, score] : list)
                if (!candidate)
                    token_score = score;
                else if (score > first)
                    second = first, first = score;
                else
                    second = std::max(second, score);
            int rank = 0, base = FIRST_OF_SYSTEMS + system * SYSTEM_COLUMNS;
            for (size_t i = 0; i < texts.size(); ++i) rows[i][base] = 100;
            for (auto [candidate, score] : list) {
                float* row = rows[candidate];
                row[base] = rank, row[base + 1] = score;
                row[base + 2] = std::min(50.f, score - (candidate && !rank ? second : first));
                row[base + 3] = std::min(50.f, score - token_score);
                row[proposers] += 1.f / proposals.size(), row[best_rank] = std::min<float>(row[best_rank], rank);
                row[reciprocal_ranks] += 1.f / (rank + 1) / proposals.size();
                rank += candidate != 0;
            }
        }
        return matrix;
    }
};

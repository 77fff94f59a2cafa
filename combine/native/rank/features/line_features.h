// The features of a site that come from the rest of its sentence. rank/learned/features.py says what each name means.
#pragma once
#include "rank/features/schema.h"
#include "rank/survey.h"

class LineFeatures {
    // Saved forests hold these numbers.
    enum Neighbour { BOUNDARY, PUNCTUATION, ADDRESS, NUMBER, UNKNOWN_WORD, DOUBTFUL_WORD, TRUSTED_WORD };
    static constexpr size_t NEAR = 3;  // tokens on either side, for a foreign phrase inside a sentence
    static constexpr float FITTING_PMI = 1.5;
    static constexpr float RARE_FREQUENCY = -13;  // about twice in a million words

    // What is added up over tokens. The values are in whole thousandths, so that a token can be taken out exactly.
    enum Count {
        TOKENS,
        WORDS,
        TRUSTED_WORDS,
        DOUBTFUL_WORDS,
        ERRORS,
        REMEMBERED_WORDS,
        SHORTENINGS,
        GUESSES,
        GUESS_FIT,
        FITTING_GUESSES,
        SCREENED,
        SUSPECTS,
        FIT,
        FREQUENCY,
        MISSING_CAPITALS,
        MARKS,
        FULL_STOPS,
        FOREIGN_GAIN,
        JOINERS,
        TERMS,
        LETTERS,
        ACCENTED,
        LOST_ACCENTS,
        REGIONAL,
        COUNTS
    };
    static constexpr int UNIT = 1000;
    using Tally = std::array<int32_t, COUNTS>;

    struct Summary {
        bool is_ready = false;
        float words = 0, capitals = 0, doubtful = 0, addresses = 0, first_capital = 0;
        Tally tally{};
    };

    const Survey& survey;
    const Batch& batch;
    std::vector<Summary> summaries;  // of each sentence, once it is needed
    std::vector<float> guess_fits;   // of each token

    // As `std::lrint`, which is a call into the library: a double of this size has no bits left for a fraction.
    static int32_t nearest(double value) { return value + 0x1.8p52 - 0x1.8p52; }

    Neighbour neighbour(size_t index) const {
        const Token& token = batch[index];
        if (token.protection != OPEN) {
            if (!token.folded.empty() && is_digit(token.folded[0])) return NUMBER;
            return token.shape == CASELESS ? PUNCTUATION : ADDRESS;
        }
        if (survey.facts(index).is_trusted()) return TRUSTED_WORD;
        return survey.facts(index).is_standard ? DOUBTFUL_WORD : UNKNOWN_WORD;
    }

    // A word that is rare even in informal text, and that no other is likely to have been meant for.
    bool is_term(size_t index) const {
        const WordFacts& facts = survey.facts(index);
        return batch.shapes[index] != TITLE && facts.frequency < RARE_FREQUENCY && facts.familiarity != REMEMBERED &&
               !survey.is_guessed(index);
    }

    size_t repeats(const Site& site) const {
        auto [start, end, isolated] = batch.sentence_of(site.start);
        size_t times = 0;
        uint64_t hash = hash_text(site.shortlist->token());
        for (size_t index = start; index < end; ++index)
            times += index != site.start && survey.facts(index).hash == hash;
        return times;
    }

    void count(size_t index, int sign, Tally& tally) const {
        auto add = [&](Count count, double value) { tally[count] += sign * nearest(value * UNIT); };
        auto mark = [&](Count count, bool holds) { tally[count] += sign * UNIT * holds; };
        Shape shape = batch.shapes[index];
        const WordFacts& facts = survey.facts(index);
        bool is_word = batch.protections[index] == OPEN, is_doubtful = is_word && !facts.is_trusted();
        mark(TOKENS, true);
        mark(MARKS, shape == CASELESS);
        mark(FULL_STOPS, batch.full_stops[index]);
        mark(JOINERS, facts.is_joiner);
        if (is_word) {
            mark(WORDS, true);
            mark(is_doubtful ? DOUBTFUL_WORDS : TRUSTED_WORDS, true);
            mark(REMEMBERED_WORDS, facts.familiarity == REMEMBERED);
            mark(MISSING_CAPITALS, shape == LOWER && facts.takes_capital);
            mark(TERMS, is_term(index));
            mark(LETTERS, facts.is_stray_letter && !survey.is_guessed(index));
            mark(ACCENTED, facts.is_accented);
            mark(REGIONAL, facts.is_regional);
            add(FOREIGN_GAIN, facts.foreign_gain);
            if (!is_doubtful) add(FREQUENCY, facts.frequency);
        }
        if (survey.is_guessed(index)) {
            mark(GUESSES, true);
            mark(ERRORS, is_doubtful && shape == LOWER);
            mark(SHORTENINGS, !is_doubtful);
            mark(LOST_ACCENTS, !facts.is_accented && !is_ascii(survey.meant(index)));
            mark(FITTING_GUESSES, guess_fits[index] > FITTING_PMI);
            add(GUESS_FIT, guess_fits[index]);
        }
        if (!std::isnan(survey.screening.fits[index])) {
            mark(SCREENED, true);
            mark(SUSPECTS, survey.screening.is_suspect(index));
            add(FIT, survey.screening.fits[index]);
        }
    }

    const Summary& summary_at(size_t index) {
        Summary& summary = summaries[batch.sentence_numbers[index]];
        if (summary.is_ready) return summary;
        auto [start, end, isolated] = batch.sentence_of(index);
        bool has_words = false;
        for (size_t i = start; i < end && !has_words; ++i) has_words = batch.protections[i] == OPEN;
        for (size_t i = start; i < end; ++i) {
            Shape shape = batch.shapes[i];
            // In a sentence without words, every token counts as one.
            if (batch.protections[i] == OPEN || !has_words) {
                if (!summary.words++) summary.first_capital = shape != LOWER;
                summary.capitals += shape == TITLE || shape == UPPER;
                summary.doubtful += !survey.facts(i).is_trusted();
            }
            summary.addresses += batch.protections[i] == FIXED && survey.facts(i).opens_as_address;
            if (survey.words.neural) count(i, 1, summary.tally);
        }
        summary.is_ready = true;
        return summary;
    }

    // The tokens within `reach` of the site, without its own.
    Tally beside(const Site& site, size_t reach) const {
        auto [start, end, isolated] = batch.sentence_of(site.start);
        Tally tally{};
        for (size_t i = site.start - std::min(reach, site.start - start); i < std::min(end, site.end + reach); ++i)
            if (i < site.start || i >= site.end) count(i, 1, tally);
        return tally;
    }

    void put_carelessness(const Site& site, Tally others, const Row& row) const {
        for (size_t index = site.start; index < site.end; ++index) count(index, -1, others);
        auto sum = [](const Tally& tally, Count count) { return double(tally[count]) / UNIT; };
        auto mean = [&](Count count, Count of) {
            return others[of] ? sum(others, count) / sum(others, of) : NOT_A_NUMBER;
        };
        row.put("line_errors", sum(others, ERRORS));
        row.put("line_error_share", mean(ERRORS, WORDS));
        row.put("line_remembered", sum(others, REMEMBERED_WORDS));
        row.put("line_shortenings", sum(others, SHORTENINGS));
        row.put("line_guess_fit", mean(GUESS_FIT, GUESSES));
        row.put("line_fitting_guesses", sum(others, FITTING_GUESSES));
        row.put("line_suspects", mean(SUSPECTS, SCREENED));
        row.put("line_fit", mean(FIT, SCREENED));
        row.put("line_frequency", mean(FREQUENCY, TRUSTED_WORDS));
        row.put("line_missing_capitals", sum(others, MISSING_CAPITALS));
        row.put("line_marks", mean(MARKS, TOKENS));
        row.put("line_full_stops", sum(others, FULL_STOPS));
        row.put("line_foreign", mean(FOREIGN_GAIN, WORDS));
        row.put("line_terms", sum(others, TERMS));
        row.put("line_term_share", mean(TERMS, WORDS));
        row.put("line_letters", sum(others, LETTERS));
        row.put("line_accents", mean(ACCENTED, WORDS));
        row.put("line_plain_words", others[ACCENTED] ? 0 : sum(others, WORDS));
        row.put("line_lost_accents", sum(others, LOST_ACCENTS));
        row.put("line_regional", sum(others, REGIONAL));
        row.put("line_repeats", repeats(site));
        Tally near = beside(site, NEAR);
        row.put("near_foreign", sum(near, FOREIGN_GAIN));
        row.put("near_doubtful", sum(near, DOUBTFUL_WORDS));
        row.put("beside_joiner", sum(beside(site, 1), JOINERS));
    }

  public:
    explicit LineFeatures(const Survey& survey)
        : survey(survey), batch(survey.batch), summaries(batch.sentences.size()), guess_fits(batch.size()) {
        const auto& neural = survey.words.neural;
        if (!neural) return;
        Questions questions;
        std::vector<size_t> guessed;
        for (const Site& site : survey.sites) {
            if (site.end - site.start > 1 || !survey.is_guessed(site.start)) continue;
            guessed.push_back(site.start);
            questions.move_to(survey.around(site.start, site.end));
            questions.add(neural->vocabulary.numbers(survey.meant(site.start)));
        }
        std::vector<float> scores = neural->network->fit(questions);
        for (size_t i = 0; i < guessed.size(); ++i) guess_fits[guessed[i]] = scores[i];
    }

    // Call it after `Screening::complete`, which changes what a sentence adds up to.
    void forget_sentences() { summaries.assign(summaries.size(), {}); }

    void put(const Site& site, const Row& row) {
        auto [start, end, isolated] = batch.sentence_of(site.start);
        row.put("shape", batch[site.start].shape);
        row.put("starts", isolated || site.opens_sentence);
        if (isolated) return;
        const Summary& summary = summary_at(site.start);
        row.put("sentence_length", summary.words);
        row.put("capitals", double(summary.capitals) / summary.words);
        row.put("doubtful", double(summary.doubtful) / summary.words);
        row.put("addresses", summary.addresses);
        row.put("first_capital", summary.first_capital);
        row.put("before_shape", site.start > start ? batch[site.start - 1].shape : CASELESS);
        row.put("before_class", site.start > start ? neighbour(site.start - 1) : BOUNDARY);
        row.put("after_shape", site.end < end ? batch[site.end].shape : CASELESS);
        row.put("code_follows", site.end < end && batch[site.end].folded == U"\uFFFC");  // OBJECT in text/tokens.py
        row.put("after_class", site.end < end ? neighbour(site.end) : BOUNDARY);
        if (survey.words.neural) put_carelessness(site, summary.tally, row);
    }
};

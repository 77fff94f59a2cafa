// Tells the tokens that are not worth the systems' time, as most names and rare terms are not.
//
// A small forest has learned what the whole ranker goes on to change, from what is known before any system is asked.
// rank/learned/fitting/triage.py fits it, and rank/learned/features.py says what each name means.
#pragma once
#include "rank/survey.h"
#include "spelling.h"
#include "splits.h"

class Triage {
    static constexpr size_t CACHE_SLOTS = 1 << 13;
    static constexpr size_t NEAR = 2;  // tokens on either side
    // Letters. Any shorter word is two edits from a common one, and is not worth splitting.
    static constexpr size_t SHORTEST_FAR_FROM_WORDS = 6;
    static constexpr float RAREST_NEIGHBOUR = -18;  // the log prior below which a word is not looked at

    // The features of a word type.
    struct Appearance {
        WordForm form;
        float one_edit = Lexicon::UNKNOWN, two_edits = NOT_A_NUMBER, split = NOT_A_NUMBER;
        int longest_run = 0, other_signs = 0;
    };
    struct Line {
        float words = 0, capitals = 0, unknown = 0, remembered = 0, frequency = 0, foreign_gain = 0;
        bool first_capital = false;
    };

    Schema schema;
    EditIndex edits;
    std::mutex lock;
    HashCache<Appearance> appearances{CACHE_SLOTS};

    Appearance look_at(const Text& word, const WordForms& forms) const {
        const Lexicon& lexicon = forms.lexicon;
        Appearance seen{forms.describe(word)};
        seen.longest_run = longest_run_in(word);
        for (char32_t letter : word) seen.other_signs += letter < U'a' || letter > U'z';
        bool is_long = word.size() >= SHORTEST_FAR_FROM_WORDS;
        if (is_long) seen.two_edits = Lexicon::UNKNOWN;
        auto is_wanted = [&](uint32_t other) { return lexicon.priors[other] > RAREST_NEIGHBOUR; };
        for (auto [other, distance] : edits.near_among(word, 1 + is_long, is_wanted))
            if (float& best = distance == 1 ? seen.one_edit : seen.two_edits; distance)
                best = std::max(best, lexicon.priors[other]);
        if (Text split = is_long ? best_split(lexicon, word) : Text(); !split.empty())
            seen.split = lexicon.log_prior(split) / word.size();
        return seen;
    }

    void put_appearance(const Token& token, const WordForms& forms, const Row& row) {
        std::lock_guard guard(lock);
        uint64_t hash = token.hash.value();
        const Appearance* found = appearances.find(hash);
        const Appearance& seen = found ? *found : appearances.add(hash, look_at(token.folded, forms));
        seen.form.put(row);
        row.put("token_longest_run", seen.longest_run);
        row.put("other_signs", seen.other_signs);
        row.put("prior_at_one_edit", seen.one_edit);
        row.put("prior_at_two_edits", seen.two_edits);
        row.put("prior_of_split", seen.split);
    }

    static Line read_line(const Survey& survey, const Batch::Sentence& sentence) {
        Line line;
        for (size_t index = sentence.start; index < sentence.end; ++index) {
            if (survey.batch.protections[index] != OPEN) continue;
            const WordFacts& facts = survey.facts(index);
            bool is_lower = survey.batch.shapes[index] == LOWER;
            if (!line.words++) line.first_capital = !is_lower;
            line.capitals += !is_lower;
            line.unknown += is_lower && facts.familiarity == NEW;
            line.remembered += facts.familiarity == REMEMBERED;
            line.frequency += facts.frequency, line.foreign_gain += facts.foreign_gain;
        }
        return line;
    }

    static void put_surroundings(const Survey& survey, size_t index, const Line& line, const Row& row) {
        const Batch& batch = survey.batch;
        auto [start, end, isolated] = batch.sentence_of(index);
        row.put("sentence_length", line.words);
        row.put("first_capital", line.first_capital);
        row.put("not_lower_share", line.capitals / line.words);
        row.put("unknown_share", line.unknown / line.words);
        row.put("remembered_words", line.remembered);
        row.put("mean_frequency", line.frequency / line.words);
        row.put("line_foreign", line.foreign_gain / line.words);
        row.put("before_shape", index > start ? batch.shapes[index - 1] : CASELESS);
        row.put("after_shape", index + 1 < end ? batch.shapes[index + 1] : CASELESS);
        float foreign_gain = 0, rarest = 0;
        for (size_t other = index - std::min(NEAR, index - start); other < end && other <= index + NEAR; ++other) {
            if (other == index || batch.protections[other] != OPEN) continue;
            foreign_gain += survey.facts(other).foreign_gain;
            rarest = std::min(rarest, survey.facts(other).frequency);
        }
        row.put("beside_foreign", foreign_gain);
        row.put("beside_rarest", rarest);
    }

  public:
    Triage(const Schema& schema, const EditIndex& edits) : schema(schema), edits(edits) {}

    size_t size() const { return schema.size(); }

    // What the training pairs changed always goes on, as do the suspects of the screening.
    static bool applies(const Survey& survey, size_t index) {
        if (survey.batch.protections[index] != OPEN || survey.batch.sentence_of(index).isolated) return false;
        Familiarity familiarity = survey.facts(index).familiarity;
        return (familiarity == SETTLED || familiarity == NEW) && !survey.screening.is_screened(index);
    }

    // A row for each of these tokens, which are in order.
    std::vector<float> features(const Survey& survey, const std::vector<size_t>& indexes) {
        std::vector<float> matrix(indexes.size() * size(), MISSING);
        const Batch::Sentence* last = nullptr;
        Line line;
        for (size_t i = 0; i < indexes.size(); ++i) {
            size_t index = indexes[i];
            const Token& token = survey.batch[index];
            const WordFacts& facts = survey.facts(index);
            if (const auto* sentence = &survey.batch.sentence_of(index); sentence != std::exchange(last, sentence))
                line = read_line(survey, *sentence);
            Row row{schema, &matrix[i * size()]};
            row.put("token_length", token.folded.size());
            row.put("token_frequency", facts.frequency);
            row.put("familiarity", facts.familiarity);
            row.put("shape", token.shape);
            put_surroundings(survey, index, line, row);
            put_appearance(token, survey.words.neural->forms, row);
        }
        return matrix;
    }

    // Those of the tokens that go on to the systems.
    std::vector<size_t> worth_asking(Survey& survey, const std::vector<size_t>& indexes, const Forest& forest) {
        std::vector<size_t> judged, kept;
        for (size_t index : indexes) (applies(survey, index) ? judged : kept).push_back(index);
        std::vector<float> scores = forest.score(features(survey, judged).data(), judged.size(), size());
        for (size_t i = 0; i < judged.size(); ++i)
            if (scores[i] > 0)
                kept.push_back(judged[i]);
            else
                survey.stops[judged[i]] = Gate::TRIAGE;
        std::sort(kept.begin(), kept.end());
        return kept;
    }
};

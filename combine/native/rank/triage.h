// The one learned filter. It tells the doubts that are not worth judging, as most names, rare terms and merges are not.
//
// A small forest has learned what the whole ranker goes on to change, from what is known before any system is asked.
// rank/learned/fitting/triage.py fits it, and rank/learned/features.py says what each name means.
#pragma once
#include "rank/survey.h"
#include "spelling.h"
#include "splits.h"

class Triage {
    static constexpr size_t CACHE_SLOTS = 1 << 15;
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

    Appearance look_at(const Text& word, bool is_trusted, const WordForms& forms) const {
        const Lexicon& lexicon = forms.lexicon;
        Appearance seen{forms.describe(word)};
        seen.longest_run = longest_run_in(word);
        for (char32_t letter : word) seen.other_signs += letter < U'a' || letter > U'z';
        // The wider search is slow, and a word that people use hardly needs it.
        bool is_long = word.size() >= SHORTEST_FAR_FROM_WORDS && !is_trusted && !seen.form.text_count;
        if (is_long) seen.two_edits = Lexicon::UNKNOWN;
        auto is_wanted = [&](uint32_t other) { return lexicon.priors[other] > RAREST_NEIGHBOUR; };
        for (auto [other, distance] : edits.near_among(word, 1 + is_long, is_wanted))
            if (float& best = distance == 1 ? seen.one_edit : seen.two_edits; distance)
                best = std::max(best, lexicon.priors[other]);
        if (Text split = is_long ? best_split(lexicon, word) : Text(); !split.empty())
            seen.split = lexicon.log_prior(split) / word.size();
        return seen;
    }

    void put_appearance(const Token& token, bool is_trusted, const WordForms& forms, const Row& row) {
        std::lock_guard guard(lock);
        uint64_t hash = token.hash.value();
        const Appearance* found = appearances.find(hash);
        const Appearance& seen = found ? *found : appearances.add(hash, look_at(token.folded, is_trusted, forms));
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

    static void put_suspicion(const Survey& survey, size_t index, const Row& row) {
        const Screening& screening = survey.screening;
        row.put("screening_evidence", screening.evidence_against(index));
        row.put("screening_fit", screening.fits[index]);
        row.put("confusion_prior", survey.words.neural->priors[screening.likeliest_confusion(index)]);
        row.put("changed_share", survey.facts(index).changed_share);
    }

    static void put_merge(const Survey& survey, size_t index, View word, const Row& row) {
        float merged = survey.words.known.lexicon.log_frequency(word);
        float first = survey.facts(index).frequency, second = survey.facts(index + 1).frequency;
        row.put("merged_frequency", merged);
        row.put("merged_gain", merged - first - second);
        row.put("rarer_part", std::min(first, second));
    }

  public:
    Triage(const Schema& schema, const EditIndex& edits) : schema(schema), edits(edits) {}

    size_t size() const { return schema.size(); }

    // What the training pairs changed goes on unless it was screened, so that pairs added to a model still count.
    static bool applies(const Survey& survey, Doubts::Kind kind, size_t index) {
        const Batch& batch = survey.batch;
        if (batch.protections[index] != OPEN || batch.sentence_of(index).isolated) return false;
        if (kind == Doubts::MERGE) {
            uint64_t apart = batch[index].hash.with(U" ").with(batch[index + 1].folded).value();
            return survey.words.known.memory.tokens.find(apart) < 0;
        }
        Familiarity familiarity = survey.facts(index).familiarity;
        return kind == Doubts::SUSPECT || familiarity == SETTLED || familiarity == NEW;
    }

    static Doubts judged_among(const Survey& survey, const Doubts& doubts) {
        Doubts judged{doubts.kind};
        for (size_t i = 0; i < doubts.starts.size(); ++i)
            if (applies(survey, doubts.kind, doubts.starts[i])) judged.add_from(doubts, i);
        return judged;
    }

    // A row for each doubt. It has only what is known when that kind of doubt arises.
    std::vector<float> features(const Survey& survey, const Doubts& doubts) {
        std::vector<float> matrix(doubts.starts.size() * size(), MISSING);
        const Batch::Sentence* last = nullptr;
        Line line;
        for (size_t i = 0; i < doubts.starts.size(); ++i) {
            size_t index = doubts.starts[i];
            const Token& token = survey.batch[index];
            const WordFacts& facts = survey.facts(index);
            if (const auto* sentence = &survey.batch.sentence_of(index); sentence != std::exchange(last, sentence))
                line = read_line(survey, *sentence);
            Row row{schema, &matrix[i * size()]};
            row.put("doubt", doubts.kind);
            row.put("token_length", token.folded.size());
            row.put("token_frequency", facts.frequency);
            row.put("familiarity", facts.familiarity);
            row.put("shape", token.shape);
            put_surroundings(survey, index, line, row);
            if (doubts.kind == Doubts::UNSCREENED) {
                put_appearance(token, facts.is_trusted(), survey.words.neural->forms, row);
                continue;
            }
            row.put("likely_errors", survey.screening.likely_errors(index));
            if (doubts.kind == Doubts::SUSPECT)
                put_suspicion(survey, index, row);
            else
                put_merge(survey, index, doubts.merged[i], row);
        }
        return matrix;
    }

    // The doubts that go on to the systems.
    Doubts worth_asking(Survey& survey, const Doubts& doubts, const Forest& forest) {
        Doubts judged = judged_among(survey, doubts), kept{doubts.kind};
        std::vector<float> scores = forest.score(features(survey, judged).data(), judged.starts.size(), size());
        for (size_t i = 0, next = 0; i < doubts.starts.size(); ++i) {
            bool is_judged = next < judged.starts.size() && judged.starts[next] == doubts.starts[i];
            if (!is_judged || scores[next++] > 0)
                kept.add_from(doubts, i);
            else if (doubts.kind != Doubts::MERGE)
                survey.stops[doubts.starts[i]] = Gate::TRIAGE;
        }
        return kept;
    }
};

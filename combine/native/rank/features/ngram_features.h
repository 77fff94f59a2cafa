// The features that an n-gram model gives: how well each candidate fits two words on either side.
// rank/learned/features.py says what each name means.
#pragma once
#include "context/word_model.h"
#include "rank/features/schema.h"
#include "rank/survey.h"

// The words around a site, with doubtful tokens replaced by what they probably stand for.
struct Neighbours {
    Words left{WordModel::START}, right;

    Neighbours(const Survey& survey, const Site& site) {
        constexpr size_t SIDE = WordModel::SIDE;
        left.reserve(2 * SIDE), right.reserve(2 * SIDE);
        auto add = [&](size_t start, size_t end, Words& side) {
            for (size_t index = start; index < end; ++index) {
                View meant = survey.meant(index);
                if (survey.is_guessed(index))
                    for (View word : words_of(meant)) side.push_back(word);
                else
                    side.push_back(meant.empty() ? U"<unk>" : meant);
            }
        };
        const Batch::Sentence& sentence = survey.batch.sentence_of(site.start);
        add(site.start - std::min(SIDE, site.start - sentence.start), site.start, left);
        add(site.end, std::min(site.end + SIDE, sentence.end), right);
        right.push_back(WordModel::END);
        left.erase(left.begin(), left.end() - std::min(SIDE, left.size()));
        right.resize(std::min(SIDE, right.size()));
    }
};

// What an n-gram model says of a site.
struct NgramFits {
    std::vector<WordModel::Fit> words;  // of its shortlist
    double right_alone;                 // the score of the right side without any context
};

class NgramFeatures {
    static constexpr float LEAST_PROBABILITY = 1e-9;  // stands in for the token's, which the first forest does not give
    std::shared_ptr<const WordModel> model;
    size_t unigram, left, right, pmi, pmi_gain, gain, lead, token_pmi, overall;  // columns

  public:
    NgramFeatures(const std::string& name, std::shared_ptr<const WordModel> model, const Schema& schema)
        : model(model) {
        auto column = [&](const char* feature) { return schema.column(name + "_" + feature); };
        unigram = column("unigram"), left = column("left"), right = column("right"), pmi = column("pmi");
        pmi_gain = column("pmi_gain"), gain = column("gain"), lead = column("lead");
        token_pmi = column("token_pmi"), overall = column("overall");
    }

    NgramFits ask(const Words& texts, const Neighbours& neighbours) const {
        return {model->fit_each(neighbours.left, texts, neighbours.right), model->fit({}, {}, neighbours.right).second};
    }

    void put(const Shortlist& shortlist, const NgramFits& fits, const std::vector<Row>& rows) const {
        struct Scores {
            double total, pmi, overall;
        };
        std::vector<Scores> scores;
        scores.reserve(rows.size());
        double right_alone = fits.right_alone, best_total = NEVER, best_overall = NEVER;
        for (size_t i = 0; i < rows.size(); ++i) {
            auto [alone, own, after] = fits.words[i];
            rows[i].put(unigram, alone);
            rows[i].put(left, own - alone);
            rows[i].put(right, after - right_alone);
            double together = (std::isnan(alone) ? 0 : own - alone) + (after - right_alone);
            float probability = std::fmax(shortlist.probabilities[i], LEAST_PROBABILITY);
            scores.push_back({own + after, together, together + std::log10(probability)});
            best_total = std::max(best_total, scores[i].total),
            best_overall = std::max(best_overall, scores[i].overall);
        }
        for (size_t i = 0; i < rows.size(); ++i) {
            rows[i].put(pmi, scores[i].pmi);
            rows[i].put(pmi_gain, scores[i].pmi - scores[0].pmi);
            rows[i].put(gain, scores[i].total - scores[0].total);
            rows[i].put(lead, scores[i].total - best_total);
            rows[i].put(token_pmi, scores[0].pmi);
            rows[i].put(overall, scores[i].overall - best_overall);
        }
    }
};

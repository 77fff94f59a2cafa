// The features of the learned ranker's second stage: what speaks for each word of a site's shortlist.
//
// A site gets one row for its token and one for each candidate. The row repeats the first stage's features, and adds
// those of the shortlist, of the sentence, and of each context model. rank/learned/features.py says what they mean.
#pragma once
#include "rank/features/line_features.h"
#include "rank/features/ngram_features.h"

using Sites = std::vector<const Site*>;

// A site, and what the context models say of each word of its shortlist.
struct Scored {
    const Site* site;
    std::vector<float> pmi, totals;  // the network's; a total includes the prior
    std::vector<NgramFits> ngrams;   // of each model; none for an isolated token
};

class SiteFeatures {
    static constexpr float LEAST_PROBABILITY = 1e-6;

    Schema schema;
    size_t frequency;  // its column
    std::vector<NgramFeatures> ngrams;

    static void put_shortlist(const Shortlist& shortlist, const std::vector<Row>& rows) {
        size_t width = shortlist.rows.size() / rows.size();
        for (size_t i = 0; i < rows.size(); ++i) std::copy_n(&shortlist.rows[i * width], width, rows[i].values);
        for (size_t i = 0; i < rows.size(); ++i) {
            rows[i].put("probability", shortlist.probabilities[i]);
            rows[i].put("shortlist_rank", i);
            rows[i].put("best_probability", shortlist.probabilities[1]);
            rows[i].put("best_distance", rows[1]["distance_squeezed"]);
            rows[i].put("best_gain", rows[1]["frequency_gain"]);
        }
    }

    static void put_network_fits(const Scored& scored, const std::vector<Row>& rows) {
        const auto& [site, pmi, totals, ngrams] = scored;
        std::vector<float> evidence(rows.size(), NOT_A_NUMBER);
        for (size_t i = 1; i < rows.size(); ++i)
            evidence[i] = pmi[i] - pmi[0] + std::log(std::max(site->shortlist->probabilities[i], LEAST_PROBABILITY));
        float best_total = *std::max_element(totals.begin() + 1, totals.end());
        float best_evidence = *std::max_element(evidence.begin() + 1, evidence.end());
        for (size_t i = 0; i < rows.size(); ++i) {
            rows[i].put("network_pmi", pmi[i]);
            rows[i].put("network_token_pmi", pmi[0]);
            rows[i].put("network_pmi_gain", pmi[i] - pmi[0]);
            rows[i].put("network_gain", totals[i] - totals[0]);
            rows[i].put("network_lead", totals[i] - std::max(totals[0], best_total));
            rows[i].put("network_best_gain", best_total - totals[0]);
            rows[i].put("network_evidence", evidence[i]);
            rows[i].put("network_evidence_lead", evidence[i] - best_evidence);
            rows[i].put("network_best_evidence", best_evidence);
        }
    }

    static const Shortlist::Entries& entries_of(const Shortlist& shortlist, const NeuralModels& neural) {
        Shortlist::Entries& entries = shortlist.entries;
        std::call_once(entries.is_filled, [&] {
            for (const Option& option : shortlist.options) neural.vocabulary.index.prefetch(hash_text(option.word));
            entries.form = neural.forms.describe(shortlist.token());
            entries.words.reserve(shortlist.size());
            for (const Option& option : shortlist.options)
                entries.words.push_back({neural.vocabulary.number(option.word), float(neural.log_prior(option.word))});
        });
        return entries;
    }

    void ask_network(const Survey& survey, std::vector<Scored>& sites) const {
        const NeuralModels& neural = *survey.words.neural;
        Questions questions;
        for (const Scored& scored : sites) {
            const Shortlist& shortlist = *scored.site->shortlist;
            const Shortlist::Entries& entries = entries_of(shortlist, neural);
            questions.move_to(survey.around(scored.site->start, scored.site->end));
            for (size_t i = 0; i < shortlist.size(); ++i)
                if (const Text& word = shortlist.options[i].word; has_space(word))
                    questions.add(neural.vocabulary.numbers(word));
                else
                    questions.add(entries.words[i].number);
        }
        std::vector<float> fits = neural.network->fit(questions);
        const float* fit = fits.data();
        for (Scored& scored : sites) {
            const Shortlist& shortlist = *scored.site->shortlist;
            size_t size = shortlist.size(), width = shortlist.rows.size() / size;
            scored.pmi.assign(fit, fit + size), scored.totals.resize(size);
            for (size_t i = 0; i < size; ++i) {
                float prior = shortlist.entries.words[i].prior;
                scored.totals[i] = *fit++ + (std::isnan(prior) ? shortlist.rows[i * width + frequency] : prior);
            }
        }
    }

    void ask_ngrams(const Survey& survey, std::vector<Scored>& sites) const {
        Words texts;
        for (Scored& scored : sites) {
            if (survey.batch.sentence_of(scored.site->start).isolated) continue;
            texts.clear();
            for (const Option& option : scored.site->shortlist->options) texts.push_back(option.word);
            Neighbours neighbours(survey, *scored.site);
            for (const NgramFeatures& model : ngrams) scored.ngrams.push_back(model.ask(texts, neighbours));
        }
    }

  public:
    using WordModels = std::vector<std::pair<std::string, std::shared_ptr<const WordModel>>>;

    // The schema must begin with that of the first stage.
    SiteFeatures(const Schema& schema, const WordModels& models)
        : schema(schema), frequency(schema.column("frequency")) {
        for (const auto& [name, model] : models) ngrams.emplace_back(name, model, schema);
    }

    size_t size() const { return schema.size(); }

    std::vector<Scored> scored(const Survey& survey, const Sites& sites) const {
        std::vector<Scored> all;
        all.reserve(sites.size());
        for (const Site* site : sites) all.push_back({site});
        if (survey.words.neural) ask_network(survey, all);
        ask_ngrams(survey, all);
        return all;
    }

    // Adds the site's rows to `matrix`.
    void describe(const Survey& survey, LineFeatures& line, const Scored& scored, std::vector<float>& matrix) const {
        const auto& neural = survey.words.neural;
        const Site& site = *scored.site;
        const Shortlist& shortlist = *site.shortlist;
        size_t start = matrix.size();
        matrix.resize(start + shortlist.size() * size(), MISSING);
        std::vector<Row> rows;
        rows.reserve(shortlist.size());
        for (size_t i = 0; i < shortlist.size(); ++i) rows.push_back({schema, &matrix[start + i * size()]});

        // What all rows of the site share is written into the first, and copied.
        line.put(site, rows[0]);
        if (neural) shortlist.entries.form.put(rows[0]);
        for (size_t i = 1; i < rows.size(); ++i) std::copy_n(rows[0].values, size(), rows[i].values);

        put_shortlist(shortlist, rows);
        for (size_t i = 0; neural && i < rows.size(); ++i)
            rows[i].put("network_prior", shortlist.entries.words[i].prior);
        for (size_t i = 0; neural && survey.batch.shapes[site.start] > LOWER && i < rows.size(); ++i)
            rows[i].put("candidate_capitals", neural->forms.capital_share(shortlist.options[i].word));
        if (survey.batch.sentence_of(site.start).isolated) return;
        for (size_t i = 0; i < ngrams.size(); ++i) ngrams[i].put(shortlist, scored.ngrams[i], rows);
        if (neural) put_network_fits(scored, rows);
    }

    // The rows of the sites with these numbers.
    std::vector<float> features(const Survey& survey, const std::vector<size_t>& numbers) const {
        std::vector<const Site*> sites;
        for (size_t number : numbers) sites.push_back(&survey.sites.at(number));
        LineFeatures line(survey);
        std::vector<float> matrix;
        for (const Scored& site : scored(survey, sites)) describe(survey, line, site, matrix);
        return matrix;
    }
};

// The second stage of the learned ranker: the confidence in each word of a site's shortlist, with the sentence in view.
//
// Start at `score`, near the end.
#pragma once
#include "rank/features/site_features.h"

// A site, and how likely each word of its shortlist is.
struct Judgement {
    const Site* site;
    std::vector<double> probabilities;
    std::vector<size_t> changes;  // the rows of those that may be written, best first
};

class SentenceStage : public SiteFeatures {
    static constexpr size_t SITES_TOGETHER = 192;  // so that what the network says of them stays in the cache

    static void favour_taught(const Shortlist& shortlist, double share, std::vector<double>& confidences) {
        double taught = 0;
        for (size_t i = 0; i < shortlist.size(); ++i) taught += shortlist.options[i].is_taught * confidences[i];
        for (size_t i = 0; taught && i < shortlist.size(); ++i)
            confidences[i] *= shortlist.options[i].is_taught ? share / taught : 1 - share;
    }

    static double best_change(const std::vector<double>& confidences) {
        return *std::max_element(confidences.begin() + 1, confidences.end());
    }

    static void stop(Survey& survey, const Site& site, Gate gate) {
        if (site.end - site.start == 1) survey.stops[site.start] = gate;
    }

    static bool has_any(View text, const Texts& listed) {
        std::vector<View> words = words_of(text);
        return std::find_first_of(words.begin(), words.end(), listed.begin(), listed.end()) != words.end();
    }

    static std::vector<size_t> changes_of(const Survey& survey, const Judgement& judged) {
        const Policy& policy = survey.words.policy;
        const Site& site = *judged.site;
        bool is_standard = survey.facts(site.start).is_standard && survey.facts(site.end - 1).is_standard;
        bool is_decent = is_standard && !has_any(site.shortlist->token(), policy.obscenities);
        std::vector<size_t> rows;
        for (size_t row = 1; row < judged.probabilities.size(); ++row) {
            const Option& option = site.shortlist->options[row];
            bool would_offend = is_decent && !option.is_taught && has_any(option.word, policy.obscenities);
            if (!would_offend && !has_any(option.word, policy.never_written)) rows.push_back(row);
        }
        std::stable_sort(rows.begin(), rows.end(),
                         [&](size_t a, size_t b) { return judged.probabilities[a] > judged.probabilities[b]; });
        return rows;
    }

    // Calls visit(site, the confidence in each word of its shortlist).
    template <class Visit>
    void weigh(const Survey& survey, LineFeatures& line, const Sites& all, const Forest& forest, Visit visit) const {
        std::vector<float> matrix;
        Sites described;
        auto score_block = [&] {
            std::vector<float> scores = forest.score(matrix.data(), matrix.size() / size(), size());
            const float* own = scores.data();
            for (const Site* site : described) {
                std::vector<double> confidences(site->shortlist->size());
                softmax(own, confidences.size(), confidences.data());
                own += confidences.size();
                favour_taught(*site->shortlist, survey.words.policy.taught_confidence, confidences);
                visit(site, confidences);
            }
            matrix.clear(), described.clear();
        };
        for (size_t first = 0; first < all.size(); first += SITES_TOGETHER) {
            Sites some(all.begin() + first, all.begin() + std::min(first + SITES_TOGETHER, all.size()));
            for (const Scored& site : scored(survey, some)) {
                if (matrix.size() / size() + site.site->shortlist->size() > Forest::ROWS) score_block();
                describe(survey, line, site, matrix), described.push_back(site.site);
            }
        }
        score_block();
    }

  public:
    using SiteFeatures::SiteFeatures;

    // The sites in order. `Interest` in rank/base.py says what the last two arguments mean.
    std::vector<Judgement> score(Survey& survey, const Forest& forest, double faintest, double least_reported) const {
        const std::optional<Policy::Draft>& draft = survey.words.filter.draft;
        Sites sites, again;
        for (const Site& site : survey.sites) sites.push_back(&site);

        std::vector<Judgement> all;
        auto keep = [&](const Site* site, std::vector<double>& confidences) {
            double best = best_change(confidences);
            if (best <= confidences[0] && best < std::min(faintest, least_reported)) return;
            Judgement judged{site, std::move(confidences)};
            judged.changes = changes_of(survey, judged);
            if (judged.changes.empty() || judged.probabilities[judged.changes[0]] < best)
                stop(survey, *site, Gate::NEVER_WRITTEN);
            if (!judged.changes.empty()) all.push_back(std::move(judged));
        };
        // Where the draft network has read the sentence, a first look only tells which sites deserve the full one.
        LineFeatures line(survey);
        std::vector<size_t> starts;
        weigh(survey, line, sites, forest, [&](const Site* site, std::vector<double>& confidences) {
            if (survey.screening.suits_the_draft(site->start) &&
                best_change(confidences) >= std::min(faintest, draft->faint))
                again.push_back(site), starts.push_back(site->start);
            else if (best_change(confidences) >= least_reported || !survey.screening.suits_the_draft(site->start))
                keep(site, confidences);
        });
        survey.screening.complete(starts), line.forget_sentences();
        weigh(survey, line, again, forest, keep);
        std::sort(all.begin(), all.end(), [](const Judgement& a, const Judgement& b) { return a.site < b.site; });
        return all;
    }
};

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

    // Calls visit(one of `all`, the confidence in each word of its shortlist).
    template <class Visit>
    void weigh(const Survey& survey, LineFeatures& line, std::vector<Scored>& all, const Forest& forest,
               Visit visit) const {
        std::vector<float> matrix;
        for (auto next = all.begin(); next != all.end();) {
            auto first = next;
            matrix.clear();
            do describe(survey, line, *next++, matrix);
            while (next != all.end() && matrix.size() / size() + next->site->shortlist->size() <= Forest::ROWS);
            std::vector<float> scores = forest.score(matrix.data(), matrix.size() / size(), size());
            for (const float* own = scores.data(); first != next; ++first) {
                const Shortlist& shortlist = *first->site->shortlist;
                std::vector<double> confidences(shortlist.size());
                softmax(own, confidences.size(), confidences.data());
                own += confidences.size();
                favour_taught(shortlist, survey.words.policy.taught_confidence, confidences);
                visit(*first, confidences);
            }
        }
    }

  public:
    using SiteFeatures::SiteFeatures;

    // The sites in order. `Interest` in rank/base.py says what the last two arguments mean.
    std::vector<Judgement> score(Survey& survey, const Forest& forest, double faintest, double least_reported) const {
        const std::optional<Policy::Draft>& draft = survey.words.filter.draft;
        Sites places;
        for (const Site& site : survey.sites) places.push_back(&site);
        std::vector<Scored> sites = scored(survey, places), again;

        std::vector<Judgement> all;
        auto keep = [&](const Scored& weighed, std::vector<double>& confidences) {
            const Site* site = weighed.site;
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
        weigh(survey, line, sites, forest, [&](Scored& weighed, std::vector<double>& confidences) {
            bool is_drafted = survey.screening.suits_the_draft(weighed.site->start);
            if (is_drafted && best_change(confidences) >= std::min(faintest, draft->faint))
                starts.push_back(weighed.site->start), again.push_back(std::move(weighed));
            else if (!is_drafted || best_change(confidences) >= least_reported)
                keep(weighed, confidences);
        });
        survey.screening.complete(starts), line.forget_sentences();
        weigh(survey, line, again, forest, keep);
        std::sort(all.begin(), all.end(), [](const Judgement& a, const Judgement& b) { return a.site < b.site; });
        return all;
    }
};

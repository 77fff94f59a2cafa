// The second stage of the learned ranker: the confidence in each word of a site's shortlist, with the sentence in view.
//
// Start at `judge`, near the end. In a model that passes plain words it first drops the sites that are safe.
#pragma once
#include "rank/features/site_features.h"

// The changes that could be made at a site.
struct Offer {
    const Site& site;
    std::vector<double> confidences;  // in each word of its shortlist
    std::vector<size_t> rows;         // of the changes, best first
};

class SentenceStage : public SiteFeatures {
    static constexpr size_t SITES_TOGETHER = 192;  // so that what the network says of them stays in the cache
    // What the answers that the user has taught get together, whatever the forest says.
    static constexpr double TAUGHT_CONFIDENCE = 0.99;

    // Nats, of fit and prior together. A standard word that leads all its candidates by this much is never changed, so
    // a model that passes plain words does not judge it.
    static constexpr float SAFE_LEAD = 4;
    // A change with less confidence is dropped on first sight, unless the user asks for such changes.
    static constexpr double FAINT = 0.1;

    static bool may_be_safe(const Survey& survey, const Site& site) {
        const auto& options = site.shortlist->options;
        for (size_t index = site.start; index < site.end; ++index)
            if (!survey.facts(index).is_standard || survey.batch.sentence_of(index).isolated) return false;
        return std::none_of(options.begin(), options.end(), [](const Option& option) { return option.is_taught; });
    }

    static float lead_of_token(const Scored& site) {
        return site.totals[0] - *std::max_element(site.totals.begin() + 1, site.totals.end());
    }

    static void favour_taught(const Shortlist& shortlist, std::vector<double>& confidences) {
        double taught = 0;
        for (size_t i = 0; i < shortlist.size(); ++i) taught += shortlist.options[i].is_taught * confidences[i];
        for (size_t i = 0; taught && i < shortlist.size(); ++i)
            confidences[i] *= shortlist.options[i].is_taught ? TAUGHT_CONFIDENCE / taught : 1 - TAUGHT_CONFIDENCE;
    }

    static double best_change(const std::vector<double>& confidences) {
        return *std::max_element(confidences.begin() + 1, confidences.end());
    }

    // Calls visit(site, the confidence in each word of its shortlist).
    template <class Visit>
    void weigh(const Survey& survey, LineFeatures& line, const Sites& all, const Forest& forest, bool passes_safe_words,
               Visit visit) const {
        std::vector<float> matrix;
        Sites described;
        auto score_block = [&] {
            std::vector<float> scores = forest.score(matrix.data(), matrix.size() / size(), size());
            const float* own = scores.data();
            for (const Site* site : described) {
                std::vector<double> confidences(site->shortlist->size());
                softmax(own, confidences.size(), confidences.data());
                own += confidences.size();
                favour_taught(*site->shortlist, confidences);
                visit(site, confidences);
            }
            matrix.clear(), described.clear();
        };
        for (size_t first = 0; first < all.size(); first += SITES_TOGETHER) {
            Sites some(all.begin() + first, all.begin() + std::min(first + SITES_TOGETHER, all.size()));
            for (const Scored& site : scored(survey, some)) {
                if (passes_safe_words && lead_of_token(site) > SAFE_LEAD && may_be_safe(survey, *site.site)) continue;
                if (matrix.size() / size() + site.site->shortlist->size() > Forest::ROWS) score_block();
                describe(survey, line, site, matrix), described.push_back(site.site);
            }
        }
        score_block();
    }

  public:
    using SiteFeatures::SiteFeatures;
    // A site's number, and the confidence in each word of its shortlist.
    using Judgement = std::pair<size_t, std::vector<double>>;

    // The sites at which some change is likelier than none, or has a confidence of `least`. In order.
    std::vector<Judgement> judge(Survey& survey, const Forest& forest, double least) const {
        bool passes_safe_words = survey.words.passes_plain_words() && least > FAINT;
        Sites sites, again;
        for (const Site& site : survey.sites) sites.push_back(&site);

        std::vector<Judgement> judged;
        auto keep = [&](const Site* site, std::vector<double>& confidences) {
            if (double best = best_change(confidences); best > confidences[0] || best >= least)
                judged.emplace_back(site - survey.sites.data(), std::move(confidences));
        };
        // Where the draft network has read the sentence, a first look only tells which sites deserve the full one.
        LineFeatures line(survey);
        std::vector<size_t> starts;
        weigh(survey, line, sites, forest, passes_safe_words, [&](const Site* site, std::vector<double>& confidences) {
            if (!survey.screening.suits_the_draft(site->start))
                keep(site, confidences);
            else if (best_change(confidences) >= std::min(least, FAINT))
                again.push_back(site), starts.push_back(site->start);
        });
        survey.screening.complete(starts), line.forget_sentences();
        weigh(survey, line, again, forest, passes_safe_words, keep);
        std::sort(judged.begin(), judged.end());
        return judged;
    }

    // For the sites that `judge` returns: the changes that hold no word of `never_written`, if any are left.
    std::vector<Offer> offers(Survey& survey, const Forest& forest, double least, const Texts& never_written) const {
        auto may_be_written = [&](View text) {
            std::vector<View> words = words_of(text);
            return std::find_first_of(words.begin(), words.end(), never_written.begin(), never_written.end()) ==
                   words.end();
        };
        std::vector<Offer> all;
        for (Judgement& judged : judge(survey, forest, least)) {
            Offer offer{survey.sites[judged.first], std::move(judged.second)};
            for (size_t row = 1; row < offer.confidences.size(); ++row)
                if (may_be_written(offer.site.shortlist->options[row].word)) offer.rows.push_back(row);
            std::stable_sort(offer.rows.begin(), offer.rows.end(),
                             [&](size_t a, size_t b) { return offer.confidences[a] > offer.confidences[b]; });
            if (!offer.rows.empty()) all.push_back(std::move(offer));
        }
        return all;
    }
};

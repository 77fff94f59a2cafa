// The first stage of the learned ranker: what a token could stand for, whatever its sentence.
//
// The systems' lists, the remembered pairs and the built words are pooled, and each distinct word gets a row of
// features. The first forest scores the rows, and the few best go on to the second stage as a shortlist.
#pragma once
#include <mutex>

#include "context/word_forms.h"
#include "rank/building.h"
#include "rank/features/word_features.h"
#include "rank/forest.h"
#include "splits.h"
#include "text/policy.h"

// The token, then its likeliest replacements.
struct Shortlist {
    std::vector<Option> options;
    std::vector<float> rows;
    std::vector<float> probabilities;  // the first forest's; not a number for the token
    Text guess;                        // what the token probably stands for, as context for its neighbours
    Text usual_change;                 // what training text most often changed the token to, or nothing

    // What the neural models know of its words whatever the sentence. The second stage fills it in at the first site.
    struct Entries {
        struct Word {
            uint32_t number;  // in the network's vocabulary, if it is one word
            float prior;
        };
        std::once_flag is_filled;
        WordForm form;  // of the token
        std::vector<Word> words;
    };
    mutable Entries entries;

    const Text& token() const { return options[0].word; }
    size_t size() const { return options.size(); }
};

// (probability, row) of each replacement, best first, given that the token needs one. Taught pairs lead.
using Ranking = std::vector<std::pair<double, size_t>>;

class WordStage {
    Policy policy;
    size_t frequency_gain;  // its column
    std::optional<Builder> builder;

    // The systems search too narrowly to find long run-together words.
    Text split(View token) const {
        bool is_wanted = policy.judges_standard_words && token.size() >= policy.shortlist.shortest_run_together;
        return is_wanted && !features.lexicon.is_standard(token) ? best_split(features.lexicon, token) : Text();
    }

    Text guess(const Candidates& candidates, double probability, size_t best) const {
        const auto& remembered = candidates.remembered;
        if (!remembered.empty() && remembered[0].times) return remembered[0].standard;
        const Policy::Guessing& limits = policy.guessing;
        float gain = candidates.rows[best * features.size() + frequency_gain];
        bool is_likely =
            probability > limits.likely && gain > (remembered.empty() ? limits.gain : limits.gain_if_remembered);
        return candidates.options[is_likely ? best : 0].word;
    }

    // None if the token has no replacement that is allowed.
    std::shared_ptr<Shortlist> shortlist(const Candidates& candidates, const Ranking& ranking) const {
        const Policy::ShortlistLimits& limits = policy.shortlist;
        auto shortlist = std::make_shared<Shortlist>();
        Ranking kept{{NOT_A_NUMBER, 0}};
        kept.reserve(candidates.options.size());
        size_t rank = 0;
        for (auto [probability, row] : ranking) {
            const Option& option = candidates.options[row];
            if (!option.is_allowed && !option.is_remembered) continue;
            if (!rank) shortlist->guess = guess(candidates, probability, row);
            if (!rank || (rank < limits.size && probability >= limits.least_probability) ||
                (rank < 2 * limits.size && option.is_remembered) || option.is_wanted)
                kept.emplace_back(probability, row);
            ++rank;
        }
        if (!rank) return nullptr;
        size_t width = features.size();
        // No more room than is needed, since thousands are cached.
        shortlist->options.reserve(kept.size()), shortlist->probabilities.reserve(kept.size());
        shortlist->rows.reserve(kept.size() * width);
        for (auto [probability, row] : kept) {
            const float* values = &candidates.rows[row * width];
            shortlist->options.push_back(candidates.options[row]), shortlist->probabilities.push_back(probability);
            shortlist->rows.insert(shortlist->rows.end(), values, values + width);
        }
        for (const Remembered& entry : candidates.remembered)
            if (entry.times && entry.standard != shortlist->token() && shortlist->usual_change.empty())
                shortlist->usual_change = entry.standard;
        return shortlist;
    }

  public:
    const WordFeatures features;

    // `edits` is needed only by a policy that builds words.
    WordStage(const WordFeatures& features, const Policy& policy, const EditIndex* edits)
        : policy(policy), frequency_gain(features.column("frequency_gain")), features(features) {
        if (policy.building && edits) builder.emplace(features.lexicon, features.memory, *edits, *policy.building);
    }

    Candidates pool(Request request) const {
        Candidates candidates(request.token);
        for (Text& word : request.wanted) candidates.options[candidates.row_of(std::move(word))].is_wanted = true;
        if (Text words = request.lists.empty() ? Text() : split(request.token); !words.empty())
            candidates.row_of(words);
        for (auto& [system, list] : request.lists) candidates.add_list(system, std::move(list));
        if (builder && !request.lists.empty()) builder->add_to(candidates);
        candidates.remember(request.remembered ? std::move(*request.remembered)
                                               : features.memory.look_up(request.token));
        return candidates;
    }

    // Fills in the forms of the lexicon's words in ASCII, which need no library. Returns the rows of the other words.
    std::vector<size_t> add_known_forms(Candidates& candidates) const {
        const Lexicon& lexicon = features.lexicon;
        size_t count = candidates.options.size();
        std::vector<int> indexes(count);
        for (const Option& option : candidates.options) lexicon.index.prefetch(hash_text(option.word));
        for (size_t row = 0; row < count; ++row) {
            const Text& word = candidates.options[row].word;
            indexes[row] = is_ascii(word) ? lexicon.index.find(View(word)) : -1;
            __builtin_prefetch(&lexicon.sounds.starts[std::max(indexes[row], 0)]);
        }
        for (int index : indexes)
            if (index >= 0) __builtin_prefetch(lexicon.sounds[index].data());
        std::vector<size_t> unknown;
        candidates.forms.resize(count);
        for (size_t row = 0; row < count; ++row)
            if (indexes[row] < 0)
                unknown.push_back(row);
            else
                candidates.forms[row] = {candidates.options[row].word, Text(lexicon.sounds[indexes[row]])};
        return unknown;
    }

    // The candidates of many tokens meet the forest together, since it scores whole blocks of rows.
    std::vector<Ranking> rank(const std::vector<const Candidates*>& tokens, const Forest& forest) const {
        size_t width = features.size();
        size_t cells = 0;
        for (const Candidates* token : tokens) cells += token->rows.size();
        std::vector<float> rows;
        rows.reserve(cells);
        for (const Candidates* token : tokens) rows.insert(rows.end(), token->rows.begin() + width, token->rows.end());
        std::vector<float> scores = forest.score(rows.data(), rows.size() / width, width);
        std::vector<Ranking> rankings;
        const float* own = scores.data();
        for (const Candidates* token : tokens) {
            std::vector<double> probabilities(token->options.size() - 1);
            softmax(own, probabilities.size(), probabilities.data());
            Ranking& ranking = rankings.emplace_back();
            ranking.reserve(probabilities.size());
            for (size_t i = 0; i < probabilities.size(); ++i) ranking.emplace_back(probabilities[i], i + 1);
            auto merit = [&](size_t row) { return std::pair(token->options[row].is_taught, own[row - 1]); };
            std::stable_sort(ranking.begin(), ranking.end(),
                             [&](auto& a, auto& b) { return merit(a.second) > merit(b.second); });
            own += probabilities.size();
        }
        return rankings;
    }

    // For candidates that have their forms, but no rows yet. It leaves them empty.
    std::vector<std::shared_ptr<Shortlist>> shortlists(const std::vector<Candidates*>& tokens,
                                                       const Forest& forest) const {
        constexpr size_t TOKENS_TOGETHER = 96;  // so that their rows stay in the cache
        std::vector<std::shared_ptr<Shortlist>> found;
        for (size_t first = 0; first < tokens.size(); first += TOKENS_TOGETHER) {
            std::vector<const Candidates*> some;
            for (size_t i = first; i < std::min(first + TOKENS_TOGETHER, tokens.size()); ++i)
                features.fill(*tokens[i]), some.push_back(tokens[i]);
            for (const Ranking& ranking : rank(some, forest)) {
                Candidates& candidates = *tokens[found.size()];
                found.push_back(shortlist(candidates, ranking));
                candidates = Candidates();  // freed here, without the interpreter lock
            }
        }
        return found;
    }
};

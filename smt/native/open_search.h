// Monotone stack decoding without a lexicon, scored as Moses scores it. It can write words that no list has.
//
// There is one stack for each number of source letters consumed. A hypothesis grows by one phrase at a time, and the
// n-gram model scores its units. Start at `search`.
#pragma once
#include <unordered_map>

#include "lexicon_index.h"

class OpenSearch {
    static constexpr float UNKNOWN_LETTER_SCORE = -100;  // Moses' penalty for copying what no phrase translates
    static constexpr uint32_t COPIED = ~0u;              // in place of a phrase, for such a letter
    struct Option {
        float estimate;
        uint32_t phrase;
    };
    struct Hypothesis {
        float score, lm;
        int32_t state, parent;  // of the n-gram model; an index into `expanded`, or -1
        uint32_t phrase, position;
        uint64_t text_hash;
    };
    const LexiconIndex& index;  // for its copy of the phrases' trie
    const PhraseTable& table;
    NgramModel model;
    Features weights;
    std::unordered_map<uint32_t, std::vector<Option>> sorted_options;

    float advance(int32_t& state, uint32_t phrase) const {
        float lm = 0;
        for (uint32_t i = table.unit_starts[phrase]; i < table.unit_starts[phrase + 1]; ++i)
            lm += model.advance(state, table.units[i]);
        return lm;
    }

    // Best first by phrase score and language model without context, the order in which Moses cuts its table.
    const std::vector<Option>& options(uint32_t root) {
        auto [entry, is_new] = sorted_options.try_emplace(root);
        if (is_new) {
            auto [first, last] = table.phrases_below(root);
            for (uint32_t phrase = first; phrase < last; ++phrase) {
                int32_t state = NgramModel::NO_CONTEXT;
                entry->second.push_back({table.weighted[phrase] + weights[OPEN_LM] * advance(state, phrase), phrase});
            }
            std::stable_sort(entry->second.begin(), entry->second.end(),
                             [](const Option& a, const Option& b) { return a.estimate > b.estimate; });
        }
        return entry->second;
    }

    // Hypotheses merge when they spell the same text, not when their states agree, so the last stack is an n-best list.
    static void prune(std::vector<Hypothesis>& stack, size_t beam) {
        std::stable_sort(stack.begin(), stack.end(), [](auto& a, auto& b) { return a.score > b.score; });
        size_t kept = 0;
        for (size_t i = 0; i < stack.size() && kept < beam; ++i) {
            auto same = [&](auto& other) {
                return other.text_hash == stack[i].text_hash && other.state == stack[i].state;
            };
            if (std::none_of(stack.begin(), stack.begin() + kept, same)) stack[kept++] = stack[i];
        }
        stack.resize(kept);
    }

  public:
    OpenSearch(const LexiconIndex& index, const NgramModel& model)
        : index(index), table(index.table), model(model), weights(index.weights) {}

    // A stack keeps `beam` hypotheses within `width` of its best, and a source phrase `table_limit` targets.
    // Gives up on what falls below `min_score`.
    std::vector<Translation> search(View source, size_t beam, float width, size_t table_limit, float min_score) {
        std::vector<std::vector<Hypothesis>> stacks(source.size() + 1);
        std::vector<float> thresholds(stacks.size(), min_score - weights[OPEN]);
        std::vector<Hypothesis> expanded;
        stacks[0].push_back({0, 0, model.ngrams[NgramModel::START].state, -1, 0, 0, SEED});
        auto extend = [&](size_t parent, size_t end, uint32_t phrase) {
            Hypothesis next = expanded[parent];
            bool copied = phrase == COPIED;
            next.score += copied ? UNKNOWN_LETTER_SCORE + weights[PHRASE_PENALTY] - weights[WORD_PENALTY]
                                 : table.weighted[phrase];
            if (next.score < thresholds[end]) return;
            float lm = copied ? model.advance(next.state, NgramModel::UNKNOWN) : advance(next.state, phrase);
            if (end == source.size())
                lm += model.advance(next.state, NgramModel::END), next.state = NgramModel::NO_CONTEXT;
            next.score += weights[OPEN_LM] * lm;
            if (next.score < thresholds[end]) return;
            thresholds[end] = std::max(thresholds[end], next.score - width);
            for (char32_t letter : copied ? source.substr(end - 1, 1) : table.targets[phrase])
                next.text_hash = mix(next.text_hash, letter);
            stacks[end].push_back(
                {next.score, next.lm + lm, next.state, int32_t(parent), phrase, uint32_t(end), next.text_hash});
        };
        for (size_t start = 0; start < source.size(); ++start) {
            prune(stacks[start], beam);
            size_t first = expanded.size();
            for (const Hypothesis& hypothesis : stacks[start])
                if (hypothesis.score >= thresholds[start]) expanded.push_back(hypothesis);
            bool has_letter_phrase = false;
            index.matches(source, start, [&](size_t end, uint32_t root) {
                has_letter_phrase |= end == start + 1;
                const auto& all = options(root);
                for (size_t i = 0; i < std::min(all.size(), table_limit); ++i)
                    for (size_t parent = first; parent < expanded.size(); ++parent) extend(parent, end, all[i].phrase);
            });
            if (!has_letter_phrase)
                for (size_t parent = first; parent < expanded.size(); ++parent) extend(parent, start + 1, COPIED);
        }
        prune(stacks.back(), beam);
        std::vector<Translation> translations;
        for (const Hypothesis& last : stacks.back()) {
            Translation translation{{}, last.score + weights[OPEN]};
            translation.features[OPEN] = 1;
            translation.features[OPEN_LM] = last.lm;
            for (const Hypothesis* step = &last; step->parent >= 0; step = &expanded[step->parent]) {
                bool copied = step->phrase == COPIED;
                translation.text.insert(0, copied ? source.substr(step->position - 1, 1) : table.targets[step->phrase]);
                if (!copied)
                    table.add_features(step->phrase, translation.features);
                else
                    translation.features[TARGET_GIVEN_SOURCE] += UNKNOWN_LETTER_SCORE;
            }
            auto is_marker = [](char32_t letter) { return letter == WORD_START || letter == WORD_END; };
            translation.text.erase(std::remove_if(translation.text.begin(), translation.text.end(), is_marker),
                                   translation.text.end());
            translations.push_back(std::move(translation));
        }
        return translations;
    }
};

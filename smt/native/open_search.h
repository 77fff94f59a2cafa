// Monotone stack decoding without a lexicon, scored as Moses scores it.
#pragma once
#include <unordered_map>

#include "model.h"

class OpenSearch {
    static constexpr float UNKNOWN_LETTER = -100;
    static constexpr uint32_t COPIED = ~0u;
    struct Option {
        float estimate;
        uint32_t phrase;
    };
    struct Hypothesis {
        float score, lm;
        int32_t state, back;
        uint32_t phrase, position;
        uint64_t text;
    };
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
                int32_t state = -1;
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
            auto same = [&](auto& other) { return other.text == stack[i].text && other.state == stack[i].state; };
            if (std::none_of(stack.begin(), stack.begin() + kept, same)) stack[kept++] = stack[i];
        }
        stack.resize(kept);
    }

  public:
    OpenSearch(const PhraseTable& table, const NgramModel& model, const Features& weights)
        : table(table), model(model), weights(weights) {}

    // Gives up on what falls below `least`.
    std::vector<Output> search(View source, size_t beam, float width, size_t table_limit, float least) {
        std::vector<std::vector<Hypothesis>> stacks(source.size() + 1);
        std::vector<float> floors(stacks.size(), least - weights[OPEN]);
        std::vector<Hypothesis> done;
        stacks[0].push_back({0, 0, model.grams[NgramModel::START].state, -1, 0, 0, SEED});
        auto extend = [&](size_t back, size_t end, uint32_t phrase) {
            Hypothesis next = done[back];
            bool copied = phrase == COPIED;
            next.score += copied ? UNKNOWN_LETTER + weights[PHRASES] - weights[UNITS] : table.weighted[phrase];
            if (next.score < floors[end]) return;
            float lm = copied ? model.advance(next.state, NgramModel::UNKNOWN) : advance(next.state, phrase);
            if (end == source.size()) lm += model.advance(next.state, NgramModel::END), next.state = -1;
            next.score += weights[OPEN_LM] * lm;
            if (next.score < floors[end]) return;
            floors[end] = std::max(floors[end], next.score - width);
            for (char32_t letter : copied ? source.substr(end - 1, 1) : table.targets[phrase])
                next.text = mix(next.text, letter);
            stacks[end].push_back(
                {next.score, next.lm + lm, next.state, int32_t(back), phrase, uint32_t(end), next.text});
        };
        for (size_t start = 0; start < source.size(); ++start) {
            prune(stacks[start], beam);
            size_t first = done.size();
            for (const Hypothesis& hypothesis : stacks[start])
                if (hypothesis.score >= floors[start]) done.push_back(hypothesis);
            bool known = false;
            table.matches(source, start, [&](size_t end, uint32_t root) {
                known |= end == start + 1;
                const auto& all = options(root);
                for (size_t i = 0; i < std::min(all.size(), table_limit); ++i)
                    for (size_t back = first; back < done.size(); ++back) extend(back, end, all[i].phrase);
            });
            if (!known)
                for (size_t back = first; back < done.size(); ++back) extend(back, start + 1, COPIED);
        }
        prune(stacks.back(), beam);
        std::vector<Output> outputs;
        for (const Hypothesis& last : stacks.back()) {
            Output output{{}, last.score + weights[OPEN]};
            output.features[OPEN] = 1;
            output.features[OPEN_LM] = last.lm;
            for (const Hypothesis* step = &last; step->back >= 0; step = &done[step->back]) {
                bool copied = step->phrase == COPIED;
                output.text.insert(0, copied ? source.substr(step->position - 1, 1) : table.targets[step->phrase]);
                if (!copied)
                    table.count(step->phrase, output.features);
                else
                    output.features[SCORE_2] += UNKNOWN_LETTER;
            }
            auto is_marker = [](char32_t letter) { return letter == WORD_START || letter == WORD_END; };
            output.text.erase(std::remove_if(output.text.begin(), output.text.end(), is_marker), output.text.end());
            outputs.push_back(std::move(output));
        }
        return outputs;
    }
};

// Searches a linear-chain CRF for every labelling above a given probability. CRFsuite itself gives only the best.
//
// `Chain::observe` scores one word: a forward pass normalizes the scores, and a backward Viterbi pass finds the best
// way on from each label. `paths_above` then lists labellings depth first, with that as its bound.
#pragma once
#include <tuple>
#include <unordered_map>

#include "tables.h"
#include "vectors.h"

// An attribute is a template, which reads one column at some offsets, and the symbols that it finds there.
struct Template {
    size_t column;
    std::vector<int> offsets;
};

class Chain {
    static constexpr float MIN_N_BEST_PROBABILITY = 1e-30f;  // ends `n_best` when a word has too few labellings
    std::vector<Template> templates;
    size_t labels;
    std::vector<float> transitions, reversed;  // exponentiated; [from][to] and [to][from]
    // (label, weight) under the hash of each attribute.
    std::unordered_map<uint64_t, std::vector<std::pair<uint32_t, float>>> weights;

    // The current word: exponentiated label scores scaled so that all paths add up to 1, and the best way on.
    size_t length = 0;
    std::vector<float> scores, best_rest;

    template <class Visit>
    void descend(size_t position, float prefix_probability, float threshold, std::vector<uint32_t>& path,
                 Visit& visit) const {
        if (position == length) return visit(path, prefix_probability);
        // The first label has an extra row of transitions, all 1.
        const float* step = &transitions[(position ? path[position - 1] : labels) * labels];
        const float* rest = &best_rest[position * labels];
        for (uint32_t label = 0; label < labels; ++label) {
            if (prefix_probability * step[label] * rest[label] < threshold) continue;
            path[position] = label;
            descend(position + 1, prefix_probability * step[label] * scores[position * labels + label], threshold, path,
                    visit);
        }
    }

  public:
    static constexpr size_t COLUMNS = 4;                   // the fields of a Block in blockseg/blocks.py
    static constexpr uint32_t OUTSIDE = 0;                 // the symbol beyond either end of the word
    using Attribute = std::vector<uint32_t>;               // the template's number, then the symbols
    using Path = std::pair<std::vector<uint32_t>, float>;  // labels and their probability

    Chain(const std::vector<std::pair<size_t, std::vector<int>>>& patterns, const Array<float>& transition_weights,
          const std::vector<std::tuple<Attribute, uint32_t, float>>& state_weights)
        : labels(transition_weights.rows), transitions((labels + 1) * labels, 1), reversed(labels * labels) {
        for (auto& [column, offsets] : patterns) templates.push_back({column, offsets});
        for (size_t from = 0; from < labels; ++from)
            for (size_t to = 0; to < labels; ++to)
                transitions[from * labels + to] = reversed[to * labels + from] =
                    std::exp(transition_weights.row(from)[to]);
        for (auto& [attribute, label, weight] : state_weights) {
            uint64_t hash = SEED;
            for (uint32_t part : attribute) hash = mix(hash, part);
            weights[hash].emplace_back(label, weight);
        }
    }

    // `symbols` has COLUMNS numbers for each block.
    WIDE_VECTORS void observe(const uint32_t* symbols, size_t blocks) {
        length = blocks;
        scores.assign(length * labels, 0);
        std::vector<float> forward(labels), next(labels);
        for (int position = 0; position < int(length); ++position) {
            float* row = &scores[position * labels];
            for (size_t number = 0; number < templates.size(); ++number) {
                uint64_t hash = mix(SEED, number);
                for (int offset : templates[number].offsets) {
                    size_t at = position + offset;  // wraps around before the start, and so exceeds `length`
                    hash = mix(hash, at < length ? symbols[at * COLUMNS + templates[number].column] : OUTSIDE);
                }
                if (auto found = weights.find(hash); found != weights.end())
                    for (auto [label, weight] : found->second) row[label] += weight;
            }
            std::fill(next.begin(), next.end(), position ? 0 : 1);
            for (size_t from = 0; position && from < labels; ++from)
                for (size_t to = 0; to < labels; ++to) next[to] += forward[from] * transitions[from * labels + to];
            float highest = *std::max_element(row, row + labels), total = 0;
            for (size_t label = 0; label < labels; ++label)
                total += next[label] *= row[label] = std::exp(row[label] - highest);
            for (size_t label = 0; label < labels; ++label) forward[label] = next[label] / total, row[label] /= total;
        }
        best_rest = scores;
        for (size_t position = length; position-- > 1;) {
            std::fill(next.begin(), next.end(), 0);
            for (size_t to = 0; to < labels; ++to) {
                float rest = best_rest[position * labels + to];
                for (size_t from = 0; from < labels; ++from)
                    next[from] = std::max(next[from], reversed[to * labels + from] * rest);
            }
            for (size_t label = 0; label < labels; ++label) best_rest[(position - 1) * labels + label] *= next[label];
        }
    }

    float best_probability() const { return length ? *std::max_element(&best_rest[0], &best_rest[labels]) : 1; }

    // Calls visit(labels, probability). The look-ahead is exact, so no step is wasted on a path that falls short.
    template <class Visit>
    void paths_above(float threshold, Visit visit) const {
        std::vector<uint32_t> path(length);
        descend(0, 1, threshold, path, visit);
    }

    // The `count` likeliest labellings of a word. Halves the threshold until there are enough paths above it.
    std::vector<Path> n_best(const Array<uint32_t>& symbols, size_t count) {
        observe(symbols.data, symbols.size / COLUMNS);
        std::vector<Path> paths;
        for (float threshold = best_probability() / 2; paths.size() < count && threshold > MIN_N_BEST_PROBABILITY;
             threshold /= 2) {
            paths.clear();
            paths_above(threshold, [&](auto& path, float probability) { paths.emplace_back(path, probability); });
        }
        std::stable_sort(paths.begin(), paths.end(), [](auto& a, auto& b) { return a.second > b.second; });
        paths.resize(std::min(count, paths.size()));
        return paths;
    }
};

// Searches a linear-chain CRF for every labelling above a given probability. CRFsuite itself gives only the best.
//
// `Chain::observe` scores one word: a forward pass normalizes the scores, and a backward Viterbi pass finds the best
// way on from each label. `paths_above` then lists labellings depth first, with that as its bound.
#pragma once
#include <functional>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "aligned.h"
#include "tables.h"

// An attribute is a template, which reads one column at some offsets, and the symbols that it finds there.
struct Template {
    size_t column;
    std::vector<int> offsets;
};

class Chain {
    static constexpr float MIN_N_BEST_PROBABILITY = 1e-30f;  // ends `n_best` when a word has too few labellings
    static constexpr size_t STRIP = 64;  // labels that are worked on at once; rows are padded to a multiple, with zeros
    static constexpr size_t FEWEST_FOR_A_ROW = 4;  // an attribute with weights for so many labels gets a whole row
    static constexpr size_t PARTS = 16;            // of a sum, which are then the same at every width of vector

    struct Weights {       // of one attribute
        uint32_t row = 0;  // of `rows`, whose first is all zeros
        struct {
            uint32_t label;
            float weight;
        } few[FEWEST_FOR_A_ROW - 1] = {};
    };
    std::vector<Template> templates;
    size_t labels, width;
    AlignedVector<float> transitions, reversed;  // exponentiated; [from][to] and [to][from]
    HashIndex attributes{{}};
    std::vector<Weights> weights;
    AlignedVector<float> rows;
    std::vector<float> lowest_into, highest_into;  // of each label's transitions
    std::vector<uint64_t> hashes;                  // of the attributes of one position
    std::vector<uint32_t> found;                   // those of them that have weights
    std::vector<uint32_t> all_labels, strong_labels;

    // The current word: exponentiated label scores scaled so that all paths add up to 1, and the best way on.
    size_t length = 0;
    AlignedVector<float> scores, best_rest, forward, next;

    template <class Vectors>
    void add_attributes(const uint32_t* symbols, int position, float* row) {
        hashes.resize(templates.size()), found.clear();
        for (size_t number = 0; number < templates.size(); ++number) {
            uint64_t hash = mix(SEED, number);
            for (int offset : templates[number].offsets) {
                size_t at = position + offset;  // wraps around before the start, and so exceeds `length`
                hash = mix(hash, at < length ? symbols[at * COLUMNS + templates[number].column] : OUTSIDE);
            }
            attributes.prefetch(hashes[number] = hash);
        }
        for (uint64_t hash : hashes)
            if (int index = attributes.find(hash); index >= 0)
                found.push_back(index), __builtin_prefetch(&weights[index]);
        using Floats = typename Vectors::Floats;
        for (size_t first = 0; first < width; first += STRIP) {
            Floats sums[STRIP / Vectors::LANES] = {};
            for (uint32_t index : found)
#pragma GCC unroll 16
                for (size_t k = 0; k < STRIP / Vectors::LANES; ++k)
                    sums[k] += reinterpret_cast<const Floats*>(&rows[weights[index].row * width + first])[k];
            __builtin_memcpy(row + first, sums, sizeof sums);
        }
        for (uint32_t index : found)
            for (auto [label, weight] : weights[index].few) row[label] += weight;
    }

    // Joins the values of a whole row into one.
    template <class Join>
    float reduced(const float* values, Join join) const {
        float parts[PARTS];
        std::copy_n(values, PARTS, parts);
        for (size_t first = PARTS; first < width; first += PARTS)
            for (size_t i = 0; i < PARTS; ++i) parts[i] = join(parts[i], values[first + i]);
#pragma GCC unroll 4
        for (size_t half = PARTS / 2; half; half /= 2)
            for (size_t i = 0; i < half; ++i) parts[i] = join(parts[i], parts[half + i]);
        return parts[0];
    }
    static constexpr auto higher = [](float a, float b) { return a > b ? a : b; };

    // Sets `next` to some rows of `matrix`, each times its factor, combined by `join`.
    template <class Vectors, class Join>
    void combine_rows(const AlignedVector<float>& matrix, const std::vector<uint32_t>& chosen, const float* factors,
                      Join join) {
        using Floats = typename Vectors::Floats;
        constexpr size_t COUNT = STRIP / Vectors::LANES;
        for (size_t first = 0; first < width; first += STRIP) {
            Floats totals[COUNT] = {};
            for (size_t row : chosen)
                for (size_t k = 0; k < COUNT; ++k)
                    join(totals[k], reinterpret_cast<const Floats*>(&matrix[row * width + first])[k] * factors[row]);
            for (size_t k = 0; k < COUNT; ++k) reinterpret_cast<Floats*>(&next[first])[k] = totals[k];
        }
    }

    // The labels through which the best way on from some label may lead. The likeliest alone beats the others.
    void choose_strong_labels(const float* rest) {
        size_t best = std::find(rest, rest + labels - 1, reduced(rest, higher)) - rest, count = 0;
        float assured = lowest_into[best] * rest[best];
        strong_labels.resize(labels);
        for (uint32_t label = 0; label < labels; ++label)
            strong_labels[count] = label, count += highest_into[label] * rest[label] >= assured;
        strong_labels.resize(count);
    }

    template <class Vectors>
    void score_labels(const uint32_t* symbols) {
        scores.resize(length * width);
        for (size_t position = 0; position < length; ++position) {
            float* row = &scores[position * width];
            add_attributes<Vectors>(symbols, position, row);
            if (position)
                combine_rows<Vectors>(transitions, all_labels, forward.data(),
                                      [](auto& total, const auto& more) { total += more; });
            else
                std::fill(next.begin(), next.end(), 1);
            std::fill(row + labels, row + width, NEVER);
            float highest = reduced(row, higher);
            for (size_t first = 0; first < width; first += Vectors::LANES) exponentiate<Vectors>(row + first, highest);
            std::fill(row + labels, row + width, 0);
            for (size_t label = 0; label < width; ++label) next[label] *= row[label];
            float scale = 1 / reduced(next.data(), std::plus<float>());
            for (size_t label = 0; label < width; ++label) forward[label] = next[label] * scale;
            for (size_t label = 0; label < width; ++label) row[label] *= scale;
        }
        best_rest = scores;
        for (size_t position = length; position-- > 1;) {
            choose_strong_labels(&best_rest[position * width]);
            combine_rows<Vectors>(reversed, strong_labels, &best_rest[position * width],
                                  [](auto& best, const auto& other) { Vectors::raise_to(best, other); });
            for (size_t label = 0; label < width; ++label) best_rest[(position - 1) * width + label] *= next[label];
        }
    }

    template <class State, class Extend, class Visit>
    void descend(size_t position, uint32_t previous, const State& state, float prefix_probability, float threshold,
                 Extend& extend, Visit& visit) const {
        if (position == length) return visit(state, prefix_probability);
        const float* step = &transitions[previous * width];
        const float* rest = &best_rest[position * width];
        for (size_t first = 0; first < labels; first += STRIP) {
            uint64_t too_low = 0;  // a bit for each label
            vectorized([&](auto vectors) {
                float shortfalls[STRIP];
                for (size_t i = 0; i < STRIP; ++i)
                    shortfalls[i] = threshold - prefix_probability * step[first + i] * rest[first + i];
                for (size_t i = 0; i < STRIP; i += vectors.LANES)
                    too_low |= uint64_t(vectors.lanes_above(shortfalls + i, 0)) << i;
            });
            for (uint64_t open = ~too_low; open; open &= open - 1)
                if (size_t label = first + __builtin_ctzll(open); label < labels)
                    descend(position + 1, label, extend(state, position, label),
                            prefix_probability * step[label] * scores[position * width + label], threshold, extend,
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
        : labels(transition_weights.rows),
          width(rounded_up(labels, STRIP)),
          transitions((labels + 1) * width),
          reversed(labels * width),
          forward(width),
          next(width) {
        for (auto& [column, offsets] : patterns) templates.push_back({column, offsets});
        std::fill_n(&transitions[labels * width], labels, 1);
        for (size_t from = 0; from < labels; ++from)
            for (size_t to = 0; to < labels; ++to)
                transitions[from * width + to] = reversed[to * width + from] =
                    std::exp(transition_weights.row(from)[to]);
        for (uint32_t label = 0; label < labels; ++label) {
            auto [lowest, highest] = std::minmax_element(&reversed[label * width], &reversed[label * width] + labels);
            lowest_into.push_back(*lowest), highest_into.push_back(*highest), all_labels.push_back(label);
        }
        std::unordered_map<uint64_t, std::vector<std::pair<uint32_t, float>>> by_hash;
        for (auto& [attribute, label, weight] : state_weights) {
            uint64_t hash = SEED;
            for (uint32_t part : attribute) hash = mix(hash, part);
            by_hash[hash].emplace_back(label, weight);
        }
        rows.resize(width);
        for (auto& [hash, given] : by_hash) {
            Weights& own = weights.emplace_back();
            // Spare places add 0, to many labels so that no sum waits for another.
            for (auto& spare : own.few) spare.label = (weights.size() + (&spare - own.few)) % labels;
            hashes.push_back(hash);
            if (given.size() >= FEWEST_FOR_A_ROW) own.row = rows.size() / width, rows.resize(rows.size() + width);
            for (size_t i = 0; i < given.size(); ++i)
                if (auto [label, weight] = given[i]; own.row)
                    rows[own.row * width + label] += weight;
                else
                    own.few[i] = {label, weight};
        }
        attributes = HashIndex(owned(HashIndex::build(hashes)));
    }

    // `symbols` has COLUMNS numbers for each block.
    void observe(const uint32_t* symbols, size_t blocks) {
        length = blocks;
        vectorized([&](auto vectors) { score_labels<decltype(vectors)>(symbols); });
    }

    float best_probability() const {
        return length ? *std::max_element(best_rest.begin(), best_rest.begin() + labels) : 1;
    }

    // Calls visit(state, probability) for each path, whose state grows from `empty` by extend(state, position, label).
    // The look-ahead is exact, so no step is wasted on a path that falls short.
    template <class State, class Extend, class Visit>
    void paths_above(float threshold, State empty, Extend extend, Visit visit) const {
        descend(0, labels, empty, 1, threshold, extend,
                visit);  // the first label has an extra row of transitions, all 1
    }

    // The `count` likeliest labellings of a word. Halves the threshold until there are enough paths above it.
    std::vector<Path> n_best(const Array<uint32_t>& symbols, size_t count) {
        observe(symbols.data, symbols.size / COLUMNS);
        std::vector<Path> paths;
        for (float threshold = best_probability() / 2; paths.size() < count && threshold > MIN_N_BEST_PROBABILITY;
             threshold /= 2) {
            paths.clear();
            auto extend = [](std::vector<uint32_t> path, size_t, uint32_t label) {
                return path.push_back(label), path;
            };
            paths_above(threshold, std::vector<uint32_t>(), extend,
                        [&](auto& path, float probability) { paths.emplace_back(path, probability); });
        }
        std::stable_sort(paths.begin(), paths.end(), [](auto& a, auto& b) { return a.second > b.second; });
        paths.resize(std::min(count, paths.size()));
        return paths;
    }
};

// Scores rows of features with boosted trees.
//
// A block of rows goes through each tree together. First every value becomes a byte: how many of its feature's
// thresholds it exceeds. Then a tree is settled from the leaves up. For each row a node takes over the leaf that its
// left or its right child has reached, which is one comparison and one selection of a whole vector of bytes.
#pragma once
#include <array>

#include "tables.h"
#include "vectors.h"

class Forest {
  public:
    static constexpr size_t DEPTH = 6, LEAVES = 1 << DEPTH;
    static constexpr size_t TOGETHER = 8;  // trees whose scores are summed before they join a row's total

  private:
    static constexpr size_t ROWS = 128, MOST_THRESHOLDS = 255;
    struct alignas(CACHE_LINE_BYTES) Bytes {  // one for each row of a block
        uint8_t of[ROWS];
    };
    struct Scale {  // a feature with more than MOST_THRESHOLDS has several
        size_t column;
        std::vector<float> thresholds;
    };
    struct Node {              // with places in bytes, which saves a multiplication for each
        uint32_t scale;        // the place of its `Bytes` of steps
        uint8_t step;          // a row goes right if it exceeds more than this many of the scale's thresholds
        uint16_t left, right;  // the place of a leaf's number, or of LEAVES + a node's number in its tree
    };
    std::vector<Scale> scales;
    std::vector<Node> nodes;  // children before their parents
    std::vector<size_t> tree_starts{0};
    std::vector<uint8_t> roots;
    Array<float> leaves;

    static void select(const uint8_t* __restrict steps, uint8_t step, const uint8_t* __restrict left,
                       const uint8_t* __restrict right, uint8_t* __restrict reached) {
        for (size_t i = 0; i < ROWS; ++i) {
            uint8_t if_left = left[i], if_right = right[i];
            reached[i] = steps[i] > step ? if_right : if_left;
        }
    }

    void measure(const float* rows, size_t count, size_t width, Bytes* steps) const {
        for (const auto& [column, thresholds] : scales) {
            float values[ROWS] = {};
            int32_t exceeded[ROWS] = {};
            for (size_t i = 0; i < count; ++i) values[i] = rows[i * width + column];
            for (float threshold : thresholds)
                for (size_t i = 0; i < ROWS; ++i) exceeded[i] += values[i] > threshold;
            std::copy_n(exceeded, ROWS, steps++->of);
        }
    }

    template <class Vectors>
    void add_scores(const Bytes* steps, float* totals) const {
        Bytes reached[2 * LEAVES];
        for (size_t leaf = 0; leaf < LEAVES; ++leaf) std::fill_n(reached[leaf].of, ROWS, leaf);
        auto at = [](const Bytes* all, size_t place) { return reinterpret_cast<const uint8_t*>(all) + place; };
        for (size_t first = 0; first < roots.size(); first += TOGETHER) {
            float sums[ROWS] = {};
            for (size_t tree = first; tree < first + TOGETHER; ++tree) {
                Bytes* own = reached + LEAVES;
                const Node *node = nodes.data() + tree_starts[tree], *end = nodes.data() + tree_starts[tree + 1];
                for (; node < end; ++node, ++own)
                    select(at(steps, node->scale), node->step, at(reached, node->left), at(reached, node->right),
                           own->of);
#pragma GCC unroll 8
                for (size_t i = 0; i < ROWS; i += Vectors::LANES)
                    Vectors::add_from_64(sums + i, leaves.data + tree * LEAVES, reached[roots[tree]].of + i);
            }
            for (size_t i = 0; i < ROWS; ++i) totals[i] += sums[i];
        }
    }

  public:
    // Each array has a row for each tree, padded to full depth with infinite thresholds, and the number of trees is a
    // multiple of TOGETHER. Node 1 is the root, and node n has the children 2n and 2n + 1.
    Forest(const Array<uint16_t>& columns, const Array<float>& thresholds, Array<float> leaf_scores)
        : leaves(leaf_scores) {
        std::vector<std::vector<float>> by_column;
        for (size_t i = 0; i < columns.size; ++i) {
            if (columns[i] >= by_column.size()) by_column.resize(columns[i] + 1);
            if (thresholds[i] < -NEVER) by_column[columns[i]].push_back(thresholds[i]);
        }
        std::vector<size_t> first_scales;
        for (auto& all : by_column) {
            std::sort(all.begin(), all.end());
            all.erase(std::unique(all.begin(), all.end()), all.end());
            size_t column = first_scales.size();
            first_scales.push_back(scales.size());
            for (size_t i = 0; i < all.size(); i += MOST_THRESHOLDS)
                scales.push_back({column, {all.begin() + i, all.begin() + std::min(i + MOST_THRESHOLDS, all.size())}});
        }
        for (size_t first = 0; first < columns.size; first += LEAVES) {
            std::array<uint8_t, 2 * LEAVES> numbers;
            for (size_t leaf = 0; leaf < LEAVES; ++leaf) numbers[LEAVES + leaf] = leaf;
            for (size_t node = LEAVES; --node;) {
                numbers[node] = numbers[2 * node];
                if (!(thresholds[first + node] < -NEVER)) continue;
                const auto& all = by_column[columns[first + node]];
                size_t rank = std::lower_bound(all.begin(), all.end(), thresholds[first + node]) - all.begin();
                numbers[node] = LEAVES + nodes.size() - tree_starts.back();
                size_t scale = first_scales[columns[first + node]] + rank / MOST_THRESHOLDS;
                nodes.push_back({uint32_t(scale * ROWS), uint8_t(rank % MOST_THRESHOLDS),
                                 uint16_t(numbers[2 * node] * ROWS), uint16_t(numbers[2 * node + 1] * ROWS)});
            }
            roots.push_back(numbers[1]);
            tree_starts.push_back(nodes.size());
        }
    }

    // One score for each of `count` rows, which must have every column that the trees test.
    std::vector<float> score(const float* rows, size_t count, size_t width) const {
        std::vector<float> totals(rounded_up(count, ROWS));
        std::vector<Bytes> steps(scales.size());
        vectorized([&](auto vectors) {
            for (size_t first = 0; first < count; first += ROWS) {
                measure(rows + first * width, std::min(ROWS, count - first), width, steps.data());
                add_scores<decltype(vectors)>(steps.data(), &totals[first]);
            }
        });
        totals.resize(count);
        return totals;
    }
};

// Turns the scores of one group's rows into probabilities. The group also has "none of these", with the score 0.
template <class Score>
void softmax(const Score* scores, size_t count, double* probabilities) {
    constexpr double HIGHEST_SCORE = 40;  // keeps the exponentials finite
    double total = 1;
    for (size_t i = 0; i < count; ++i)
        total += probabilities[i] = std::exp(std::clamp<double>(scores[i], -HIGHEST_SCORE, HIGHEST_SCORE));
    for (size_t i = 0; i < count; ++i) probabilities[i] /= total;
}

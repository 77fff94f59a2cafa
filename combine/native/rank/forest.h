// Scores rows of features with boosted trees.
//
// A block of rows goes through each tree together, as sets with a bit for each row. First each different test of the
// forest gives the set of rows that go right at it. A node then splits the rows that reach it by one `and` of two sets.
// The rows that go right at each depth give one bit of the number of every row's leaf.
#pragma once
#include <utility>

#include "tables.h"
#include "vectors.h"

class Forest {
  public:
    static constexpr size_t DEPTH = 6, LEAVES = 1 << DEPTH;
    static constexpr size_t TOGETHER = 8;  // trees whose scores are summed before they join a row's total
    static constexpr size_t ROWS = 512;    // of a block, which costs nearly as much if it is not full

  private:
    static constexpr size_t GROUP = 64;  // the rows of one of its integers
    static constexpr size_t AHEAD = 12;  // nodes between asking for a test's set and using it
    struct alignas(CACHE_LINE_BYTES) RowSet {
        uint64_t groups[ROWS / GROUP];
    };
    struct Node {
        uint32_t test, number;  // node 1 is the root, and node n has the children 2n and 2n + 1
    };
    std::vector<std::vector<float>> thresholds;  // of each column, sorted. Tests are numbered in this order.
    size_t test_count = 0;
    std::vector<Node> nodes;
    std::vector<uint32_t> level_starts{0};  // in `nodes`, for each depth of each tree
    Array<float> leaves;

    template <class Vectors>
    void run_tests(const float* rows, size_t count, size_t width, RowSet* go_right) const {
        for (size_t column = 0; column < thresholds.size(); ++column) {
            if (thresholds[column].empty()) continue;
            alignas(CACHE_LINE_BYTES) float values[ROWS] = {};
            for (size_t i = 0; i < count; ++i) values[i] = rows[i * width + column];
            for (size_t first = 0; first < count; first += GROUP) {
                RowSet* set = go_right;
                for (float threshold : thresholds[column]) {
                    uint64_t bits = 0;
#pragma GCC unroll 16
                    for (size_t i = 0; i < GROUP; i += Vectors::LANES)
                        bits |= uint64_t(Vectors::lanes_above(values + first + i, threshold)) << i;
                    set++->groups[first / GROUP] = bits;
                }
            }
            go_right += thresholds[column].size();
        }
    }

    // Sets `turns` to the rows that go right at each depth. `reach` has all rows for the root, and room for each node.
    template <class Vectors>
    void descend(size_t tree, const RowSet* go_right, RowSet* reach, RowSet* turns) const {
        using Ints = typename Vectors::Ints;
        constexpr size_t PARTS = sizeof(RowSet) / sizeof(Ints);
        for (size_t depth = 0; depth < DEPTH; ++depth) {
            Ints all_right[PARTS] = {};
            const uint32_t* level = &level_starts[tree * DEPTH + depth];
            for (const Node *node = nodes.data() + level[0], *end = nodes.data() + level[1]; node < end; ++node) {
                auto [test, number] = *node;
                __builtin_prefetch(go_right + node[AHEAD].test);
                for (size_t k = 0; k < PARTS; ++k) {
                    Ints here = reinterpret_cast<const Ints*>(reach + number)[k];
                    Ints right = here & reinterpret_cast<const Ints*>(go_right + test)[k];
                    reinterpret_cast<Ints*>(reach + 2 * number)[k] = here ^ right;
                    reinterpret_cast<Ints*>(reach + 2 * number + 1)[k] = right;
                    all_right[k] |= right;
                }
            }
            for (size_t k = 0; k < PARTS; ++k) reinterpret_cast<Ints*>(turns + depth)[k] = all_right[k];
        }
    }

    template <class Vectors>
    void add_scores(const RowSet* go_right, size_t count, float* totals) const {
        RowSet reach[2 * LEAVES], turns[TOGETHER][DEPTH];
        std::fill_n(reach[1].groups, ROWS / GROUP, ~uint64_t(0));
        for (size_t first_tree = 0; first_tree * LEAVES < leaves.size; first_tree += TOGETHER) {
            for (size_t k = 0; k < TOGETHER; ++k) descend<Vectors>(first_tree + k, go_right, reach, turns[k]);
            for (size_t first = 0; first < count; first += GROUP) {
                alignas(CACHE_LINE_BYTES) uint8_t reached[TOGETHER][GROUP] = {};
                for (size_t k = 0; k < TOGETHER; ++k)
#pragma GCC unroll 6
                    for (size_t depth = 0; depth < DEPTH; ++depth)
                        Vectors::add_where(reached[k], turns[k][depth].groups[first / GROUP], LEAVES / 2 >> depth);
                for (size_t i = 0; i < GROUP; i += Vectors::LANES) {
                    typename Vectors::Floats sums = {};
#pragma GCC unroll 8
                    for (size_t k = 0; k < TOGETHER; ++k)
                        Vectors::add_from_64(sums, leaves.data + (first_tree + k) * LEAVES, reached[k] + i);
                    *reinterpret_cast<typename Vectors::Floats*>(totals + first + i) += sums;
                }
            }
        }
    }

  public:
    // Each array has a row for each tree, by the numbers of its nodes or leaves. It is padded to full depth with
    // infinite thresholds, and the number of trees is a multiple of TOGETHER.
    Forest(const Array<uint16_t>& columns, const Array<float>& node_thresholds, Array<float> leaf_scores)
        : leaves(leaf_scores) {
        auto is_padding = [&](size_t i) { return !(node_thresholds[i] < -NEVER); };
        for (size_t i = 0; i < columns.size; ++i) {
            if (is_padding(i)) continue;
            if (columns[i] >= thresholds.size()) thresholds.resize(columns[i] + 1);
            thresholds[columns[i]].push_back(node_thresholds[i]);
        }
        std::vector<size_t> first_tests;
        for (auto& all : thresholds) {
            std::sort(all.begin(), all.end());
            all.erase(std::unique(all.begin(), all.end()), all.end());
            first_tests.push_back(std::exchange(test_count, test_count + all.size()));
        }
        for (size_t i = 0; i < columns.size; ++i) {
            uint32_t number = i % LEAVES;
            if (number && !is_padding(i)) {
                const auto& all = thresholds[columns[i]];
                size_t rank = std::lower_bound(all.begin(), all.end(), node_thresholds[i]) - all.begin();
                nodes.push_back({uint32_t(first_tests[columns[i]] + rank), number});
            }
            if (bool ends_level = number && !(number & (number + 1)); ends_level) level_starts.push_back(nodes.size());
        }
        nodes.resize(nodes.size() + AHEAD);
    }

    // One score for each of `count` rows, which must have every column that the trees test.
    std::vector<float> score(const float* rows, size_t count, size_t width) const {
        std::vector<float> totals(rounded_up(count, GROUP));
        // It is kept, since glibc cannot reuse a freed aligned block of this size, and the heap would grow.
        thread_local std::vector<RowSet> kept;
        kept.resize(std::max(kept.size(), test_count));
        RowSet* go_right = kept.data();
        vectorized([&](auto vectors) {
            for (size_t first = 0; first < count; first += ROWS) {
                size_t size = std::min(ROWS, count - first);
                run_tests<decltype(vectors)>(rows + first * width, size, width, go_right);
                add_scores<decltype(vectors)>(go_right, size, &totals[first]);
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

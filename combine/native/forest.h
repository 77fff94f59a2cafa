// Boosted trees, padded to full depth so that scoring has no branch to mispredict.
#pragma once
#include "tables.h"

struct Forest {
    static constexpr size_t DEPTH = 6, LEAVES = 1 << DEPTH, TOGETHER = 8, ROWS = 32;
    // Node 1 is a tree's root, and node n has the children 2n and 2n + 1.
    Array<uint16_t> columns;
    Array<float> thresholds, leaves;

    Numpy<float> score(Numpy<float> matrix) const {
        size_t count = matrix.shape(0), width = matrix.shape(1), trees = leaves.size / LEAVES;
        Numpy<float> scores(count);
        float* totals = scores.mutable_data();
        std::fill_n(totals, count, 0);
        // A few trees meet a few dozen rows at a time, so that both stay in the fastest cache.
        for (size_t from = 0; from < count; from += ROWS)
            for (size_t first = 0; first < trees; first += TOGETHER) {
                const uint16_t* column = columns.data + first * LEAVES;
                const float *threshold = thresholds.data + first * LEAVES, *leaf = leaves.data + first * LEAVES;
                for (size_t i = from; i < std::min(count, from + ROWS); ++i) {
                    const float* row = matrix.data() + i * width;
                    size_t nodes[TOGETHER];
                    std::fill_n(nodes, TOGETHER, 1);
                    for (size_t level = 0; level < DEPTH; ++level)
#pragma GCC unroll 8
                        for (size_t k = 0; k < TOGETHER; ++k) {
                            size_t at = k * LEAVES + nodes[k];
                            nodes[k] = 2 * nodes[k] + (row[column[at]] > threshold[at]);
                        }
                    float sum = 0;
                    for (size_t k = 0; k < TOGETHER; ++k) sum += leaf[k * LEAVES + nodes[k] - LEAVES];
                    totals[i] += sum;
                }
            }
        return scores;
    }
};

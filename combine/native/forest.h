// Boosted trees, padded to full depth so that scoring has no branch to mispredict.
#pragma once
#include "tables.h"

struct Forest {
    static constexpr size_t DEPTH = 6, LEAVES = 1 << DEPTH;
    static constexpr size_t TOGETHER = 8;  // trees walked in step, which hides the wait for each node
    static constexpr size_t ROWS = 32;     // rows that meet those trees in turn, while both are in the fastest cache
    // Node 1 is a tree's root, and node n has the children 2n and 2n + 1.
    Array<uint16_t> columns;
    Array<float> thresholds, leaves;

    // One score for each row. The matrix must have every column that `columns` names.
    std::vector<float> score(const Array<float>& matrix) const {
        size_t count = matrix.rows, width = matrix.columns(), trees = leaves.size / LEAVES;
        std::vector<float> totals(count);
        for (size_t from = 0; from < count; from += ROWS)
            for (size_t first = 0; first < trees; first += TOGETHER) {
                const uint16_t* column = columns.data + first * LEAVES;
                const float *threshold = thresholds.data + first * LEAVES, *leaf = leaves.data + first * LEAVES;
                for (size_t i = from; i < std::min(count, from + ROWS); ++i) {
                    const float* row = matrix.data + i * width;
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
        return totals;
    }
};

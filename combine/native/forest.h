// Boosted trees, padded to full depth so that scoring has no branch to mispredict.
#pragma once
#include "tables.h"

struct Forest {
    static constexpr size_t DEPTH = 6, LEAVES = 1 << DEPTH, TOGETHER = 8;
    // Node 1 is a tree's root, and node n has the children 2n and 2n + 1.
    Array<uint16_t> columns;
    Array<float> thresholds, leaves;

    Numpy<float> score(Numpy<float> matrix) const {
        size_t count = matrix.shape(0), width = matrix.shape(1), trees = leaves.size / LEAVES;
        Numpy<float> scores(count);
        for (size_t i = 0; i < count; ++i) {
            const float* row = matrix.data() + i * width;
            float total = 0;
            for (size_t first = 0; first < trees; first += TOGETHER) {
                size_t nodes[TOGETHER];
                std::fill_n(nodes, TOGETHER, 1);
                for (size_t level = 0; level < DEPTH; ++level)
                    for (size_t k = 0; k < TOGETHER; ++k) {
                        size_t at = (first + k) * LEAVES + nodes[k];
                        nodes[k] = 2 * nodes[k] + (row[columns[at]] > thresholds[at]);
                    }
                for (size_t k = 0; k < TOGETHER; ++k) total += leaves[(first + k) * LEAVES + nodes[k] - LEAVES];
            }
            scores.mutable_data()[i] = total;
        }
        return scores;
    }
};

// A table of vectors in training, of which each step reads and changes only a few rows.
#pragma once
#include "tables.h"
#include "vectors.h"

class Embeddings {
    static constexpr size_t LANES = 8;           // partial sums, so that a sum of floats can be vectorized
    static constexpr float FIRST_SQUARE = 1e-4;  // keeps a row's first step finite
    static constexpr size_t AHEAD = 4;           // groups between asking for a row and using it
    std::vector<float> squares;                  // for each row, its mean squared gradients so far

    void prefetch(const Array<uint32_t>& groups, size_t group) const {
        for (size_t k = 0, size = groups.columns(); group < groups.rows && k < size; ++k)
            ::prefetch(&values[groups[group * size + k] * width], width * sizeof(float));
    }

  public:
    size_t width;
    std::vector<float> values;

    // The width must be a multiple of LANES.
    explicit Embeddings(const Array<float>& initial)
        : squares(initial.rows, FIRST_SQUARE),
          width(initial.columns()),
          values(initial.data, initial.data + initial.size) {
        if (width % LANES) throw std::invalid_argument("the width of a vector must be a multiple of 8");
    }

    // Each row of `groups` names some vectors. Writes the sum of each group.
    void sum(const Array<uint32_t>& groups, float* sums) const {
        std::fill_n(sums, groups.rows * width, 0);
        for (size_t group = 0, size = groups.columns(); group < groups.rows; ++group, sums += width) {
            prefetch(groups, group + AHEAD);
            for (size_t k = 0; k < size; ++k) {
                const float* row = &values[groups[group * size + k] * width];
                for (size_t i = 0; i < width; ++i) sums[i] += row[i];
            }
        }
    }

    // One step of Adagrad for every vector of each group, given the gradient of the group's sum.
    void descend(const Array<uint32_t>& groups, const Array<float>& gradients, float rate) {
        for (size_t group = 0, size = groups.columns(); group < groups.rows; ++group) {
            prefetch(groups, group + AHEAD);
            const float* gradient = gradients.data + group * width;
            float partial[LANES] = {}, square = 0;
            for (size_t i = 0; i < width; i += LANES)
                for (size_t lane = 0; lane < LANES; ++lane) partial[lane] += gradient[i + lane] * gradient[i + lane];
            for (float part : partial) square += part / width;
            for (size_t k = 0; k < size; ++k) {
                uint32_t number = groups[group * size + k];
                float *row = &values[number * width], step = rate / std::sqrt(squares[number] += square);
                for (size_t i = 0; i < width; ++i) row[i] -= step * gradient[i];
            }
        }
    }
};

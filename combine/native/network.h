// The context network, run from quantized weights. context/network/__init__.py describes it.
//
// Products are summed as integers, so that every processor and every batch size gives the same scores.
#pragma once
#include "vectors.h"
#include "window.h"

// Row i stands for `scales[i]` times its bytes.
struct QuantizedRows {
    Array<int8_t> bytes;
    Array<float> scales;
};

struct Layer {
    QuantizedRows weights;  // a row for each output
    Array<float> biases;
};

class ContextNetwork {
    static constexpr size_t TOGETHER = 4;           // windows that share one pass over the weights
    static constexpr float MOST_ACTIVATION = 4095;  // times 127 and 4,096 inputs, this still fits 31 bits
    static constexpr uint32_t LOWER_CASE = 1;       // as in text/tokens.py

    struct Activations {
        std::vector<float> values;
        std::vector<int16_t> steps;
        float scale = 0;

        __attribute__((always_inline)) void quantize() {
            // Floats of one sign order as their bits do, and a maximum of integers can be vectorized.
            int32_t most_bits = 0;
            for (float value : values) {
                int32_t bits;
                __builtin_memcpy(&bits, &value, sizeof bits);
                most_bits = std::max(most_bits, bits & INT32_MAX);
            }
            float most;
            __builtin_memcpy(&most, &most_bits, sizeof most);
            scale = most / MOST_ACTIVATION;
            float inverse = most > 0 ? MOST_ACTIVATION / most : 0;
            steps.resize(values.size());
            for (size_t i = 0; i < values.size(); ++i) steps[i] = int32_t(values[i] * inverse);
        }
    };
    using Group = std::array<Activations, TOGETHER>;

    // A window, and the words `first:last` of a list that are scored in it.
    struct Query {
        Window window;
        size_t first, last;
    };
    struct Target {
        uint32_t word, candidate;
    };

    QuantizedRows inputs, outputs;
    Array<float> shapes;
    std::vector<Layer> layers;

    __attribute__((always_inline)) void add_word(uint32_t item, float weight, size_t width, float* sum) const {
        uint32_t word = item >> Window::SHAPE_BITS;
        const int8_t* bytes = inputs.bytes.data + word * width;
        float scale = weight * inputs.scales[word];
        for (size_t i = 0; i < width; ++i) sum[i] += scale * bytes[i];
    }

    // The near words of the left side, those of the right, and the mean of the far ones.
    WIDE_VECTORS void embed(const Window& window, Activations& activations) const {
        size_t width = inputs.bytes.columns();
        activations.values.assign((2 * Window::NEAR + 1) * width, 0);
        float *slot = activations.values.data(), *far = slot + 2 * Window::NEAR * width;
        for (const Window::Side* side : {&window.left, &window.right}) {
            for (size_t i = 0; i < Window::NEAR; ++i, slot += width) {
                std::copy_n(shapes.data + (*side)[i] % Window::SHAPES * width, width, slot);
                add_word((*side)[i], 1, width, slot);
            }
            for (size_t i = Window::NEAR; i < Window::REACH; ++i)
                add_word((*side)[i], 0.5f / (Window::REACH - Window::NEAR), width, far);
        }
        activations.quantize();
    }

    WIDE_VECTORS static void apply(const Layer& layer, bool rectified, Group& group) {
        size_t width = layer.weights.bytes.columns(), count = layer.biases.size;
        for (Activations& one : group) one.values.resize(count);
        const int16_t* steps[TOGETHER];
        for (size_t k = 0; k < TOGETHER; ++k) steps[k] = group[k].steps.data();
        for (size_t row = 0; row < count; ++row) {
            const int8_t* weights = layer.weights.bytes.data + row * width;
            int32_t sums[TOGETHER] = {};
            for (size_t i = 0; i < width; ++i)
                for (size_t k = 0; k < TOGETHER; ++k) sums[k] += int16_t(weights[i]) * steps[k][i];
            for (size_t k = 0; k < TOGETHER; ++k) {
                float value = sums[k] * (group[k].scale * layer.weights.scales[row]) + layer.biases[row];
                group[k].values[row] = rectified ? std::max(value, 0.f) : value;
            }
        }
        for (Activations& one : group) one.quantize();
    }

    WIDE_VECTORS float score(const Activations& context, uint32_t word) const {
        const int8_t* bytes = outputs.bytes.row(word);
        int32_t sum = 0;
        for (size_t i = 0; i < context.steps.size(); ++i) sum += int16_t(bytes[i]) * context.steps[i];
        return sum * (context.scale * outputs.scales[word]);
    }

  public:
    ContextNetwork(QuantizedRows inputs, Array<float> shapes, std::vector<Layer> layers, QuantizedRows outputs)
        : inputs(inputs), outputs(outputs), shapes(shapes), layers(layers) {}

    // How well each candidate fits in place of its span of `text`. Span s is `text[starts[s]:ends[s]]` and has the next
    // `sizes[s]` candidates; candidate c has the next `lengths[c]` of `words`.
    //
    // A candidate of several words gets the sum of their scores. Each sees those before it, and UNKNOWN for the rest.
    std::vector<float> fit(const Array<uint32_t>& text, const Array<uint32_t>& starts, const Array<uint32_t>& ends,
                           const Array<uint32_t>& sizes, const Array<uint32_t>& lengths,
                           const Array<uint32_t>& words) const {
        std::vector<Query> queries;
        std::vector<Target> targets;
        std::vector<float> scores(lengths.size);
        for (size_t span = 0, candidate = 0, word = 0; span < starts.size; ++span) {
            Window window(text, starts[span], ends[span]);
            std::vector<Target> single;
            for (size_t end = candidate + sizes[span]; candidate < end; word += lengths[candidate++]) {
                if (lengths[candidate] == 1) {
                    single.push_back({words[word], uint32_t(candidate)});
                    continue;
                }
                for (size_t i = 0; i < lengths[candidate]; ++i) {
                    Window inner = window;
                    for (size_t other = 0; other < lengths[candidate]; ++other) {
                        if (other < i) Window::push(inner.left, words[word + other] << Window::SHAPE_BITS | LOWER_CASE);
                        if (other > i) Window::push(inner.right, Window::UNKNOWN << Window::SHAPE_BITS);
                    }
                    queries.push_back({inner, targets.size(), targets.size() + 1});
                    targets.push_back({words[word + i], uint32_t(candidate)});
                }
            }
            if (!single.empty()) queries.push_back({window, targets.size(), targets.size() + single.size()});
            targets.insert(targets.end(), single.begin(), single.end());
        }
        Group group;
        for (size_t first = 0; first < queries.size(); first += TOGETHER) {
            for (size_t k = 0; k < TOGETHER; ++k)
                embed(queries[std::min(first + k, queries.size() - 1)].window, group[k]);
            for (const Layer& layer : layers) apply(layer, /* rectified */ &layer != &layers.back(), group);
            for (size_t k = 0; k < TOGETHER && first + k < queries.size(); ++k)
                for (size_t i = queries[first + k].first; i < queries[first + k].last; ++i)
                    scores[targets[i].candidate] += score(group[k], targets[i].word);
        }
        return scores;
    }
};

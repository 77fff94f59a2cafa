// The context network, run from quantized weights. context/network/__init__.py describes it.
//
// Every processor and every batch size gives the same scores: sums are of integers, or always in the same order.
#pragma once
#include "context/input_layer.h"
#include "text/batch.h"

// What the network is asked: places in texts, each with candidates for it.
class Questions {
    friend class ContextNetwork;
    struct Target {
        uint32_t word, candidate;
    };
    std::vector<Window> windows;
    std::vector<size_t> ends;  // of each window's targets
    std::vector<Target> targets;
    Window place;
    bool last_is_place = false;  // the last window is `place` itself, which single words share
    uint32_t candidates = 0;

    void add_window(const Window& window) { windows.push_back(window), ends.push_back(targets.size()); }
    void add_target(uint32_t word) { targets.push_back({word, candidates}), ++ends.back(); }

  public:
    void clear() { windows.clear(), ends.clear(), targets.clear(), candidates = 0; }

    // The candidates that follow are for this place.
    void move_to(const Window& window) { place = window, last_is_place = false; }

    void add(uint32_t word) {
        if (!last_is_place) add_window(place);
        last_is_place = true;
        add_target(word);
        ++candidates;
    }

    // A candidate of several words gets the sum of their scores. Each sees those before it, and UNKNOWN for the rest.
    void add(const std::vector<uint32_t>& words) {
        if (words.size() == 1) return add(words[0]);
        for (size_t i = 0; i < words.size(); ++i) {
            Window inner = place;
            for (size_t other = 0; other < words.size(); ++other) {
                if (other < i) Window::push(inner.left, Window::item(words[other], LOWER));
                if (other > i) Window::push(inner.right, Window::item(Window::UNKNOWN, CASELESS));
            }
            add_window(inner);
            add_target(words[i]);
        }
        last_is_place = false;
        ++candidates;
    }
};

// A layer after the first. Its inputs are rectified, and most of them are then 0 and can be passed over.
class SparseLayer {
    static constexpr size_t VECTORS_TOGETHER = 6, OUTPUT_STRIP = 96;  // the floats of so many of the widest vectors
    size_t inputs, outputs;
    AlignedVector<float> weights, biases;  // by input and output

  public:
    explicit SparseLayer(const Layer& layer)
        : inputs(layer.weights.bytes.columns()),
          outputs(rounded_up(layer.biases.size, OUTPUT_STRIP)),
          weights(inputs * outputs),
          biases(outputs) {
        for (size_t output = 0; output < layer.biases.size; ++output) {
            biases[output] = layer.biases[output];
            for (size_t i = 0; i < inputs; ++i)
                weights[i * outputs + output] = layer.weights.bytes[output * inputs + i] * layer.weights.scales[output];
        }
    }

    size_t size() const { return outputs; }

    // `given` is padded with zeros to whole vectors, and `active` has room for an index of each.
    template <class Vectors>
    void apply(const float* given, uint32_t* active, float* values) const {
        using Floats = typename Vectors::Floats;
        constexpr size_t BITS = 64;
        size_t count = 0;
        for (size_t first = 0; first < inputs; first += BITS) {
            uint64_t bits = 0;
            for (size_t i = 0; i < BITS && first + i < inputs; i += Vectors::LANES)
                bits |= uint64_t(Vectors::lanes_above(given + first + i, 0)) << i;
            for (; bits; bits &= bits - 1) active[count++] = first + __builtin_ctzll(bits);
        }
        for (size_t output = 0; output < outputs; output += VECTORS_TOGETHER * Vectors::LANES) {
            Floats sums[VECTORS_TOGETHER];
            for (size_t k = 0; k < VECTORS_TOGETHER; ++k) sums[k] = reinterpret_cast<const Floats*>(&biases[output])[k];
            for (size_t i = 0; i < count; ++i) {
                const Floats* row = reinterpret_cast<const Floats*>(&weights[active[i] * outputs + output]);
                for (size_t k = 0; k < VECTORS_TOGETHER; ++k) sums[k] += row[k] * given[active[i]];
            }
            for (size_t k = 0; k < VECTORS_TOGETHER; ++k) reinterpret_cast<Floats*>(values + output)[k] = sums[k];
        }
    }
};

class ContextNetwork {
    static constexpr size_t WINDOWS_TOGETHER = 128;
    static constexpr size_t COMMON_WORDS = 2500;  // four tokens in five
    static constexpr float MOST_STEPS = 4095;  // of the context's vector; times 127 and 4,096 numbers, it fits 31 bits

    InputLayer first_layer;
    std::vector<SparseLayer> later_layers;
    QuantizedRows outputs;
    size_t widest;

    // Returns what one step stands for.
    static float quantize(const float* values, size_t count, int16_t* steps) {
        // Floats of one sign order as their bits do, and a maximum of integers can be vectorized.
        int32_t most_bits = 0;
        for (size_t i = 0; i < count; ++i) {
            int32_t bits;
            __builtin_memcpy(&bits, values + i, sizeof bits);
            most_bits = std::max(most_bits, bits & INT32_MAX);
        }
        float most;
        __builtin_memcpy(&most, &most_bits, sizeof most);
        float inverse = most > 0 ? MOST_STEPS / most : 0;
        for (size_t i = 0; i < count; ++i) steps[i] = int32_t(values[i] * inverse);
        return most / MOST_STEPS;
    }

  public:
    ContextNetwork(QuantizedRows inputs, const Array<float>& shapes, const std::vector<Layer>& layers,
                   QuantizedRows outputs)
        : first_layer(inputs, shapes, layers.at(0), COMMON_WORDS),
          later_layers(layers.begin() + 1, layers.end()),
          outputs(outputs),
          widest(first_layer.size()) {
        for (const SparseLayer& layer : later_layers) widest = std::max(widest, layer.size());
    }

    // How well each candidate fits its place, in the order in which they were added.
    std::vector<float> fit(const Questions& questions) const {
        const auto& [windows, ends, targets] = std::tie(questions.windows, questions.ends, questions.targets);
        size_t width = outputs.bytes.columns();
        std::vector<float> scores(questions.candidates);
        std::vector<float> values(widest), next_values(widest);
        std::vector<uint32_t> active(widest);
        std::vector<int16_t> steps(width);
        InputLayer::Prepared prepared;
        for (size_t first = 0; first < windows.size(); first += WINDOWS_TOGETHER) {
            size_t count = std::min(WINDOWS_TOGETHER, windows.size() - first);
            first_layer.prepare(&windows[first], count, prepared);
            vectorized([&, &ends = ends, &targets = targets](auto instructions) {
                using Vectors = decltype(instructions);
                for (size_t k = 0; k < count; ++k) {
                    size_t begin = first + k ? ends[first + k - 1] : 0, end = ends[first + k];
                    for (size_t i = begin; i < end; ++i) {
                        prefetch(outputs.bytes.data + targets[i].word * width, width);
                        __builtin_prefetch(outputs.scales.data + targets[i].word);
                    }
                    first_layer.apply<Vectors>(prepared.terms[k], values.data());
                    if (k + 1 < count) first_layer.prefetch_near(prepared.terms[k + 1]);
                    for (const SparseLayer& layer : later_layers) {
                        layer.apply<Vectors>(values.data(), active.data(), next_values.data());
                        values.swap(next_values);
                    }
                    float step = quantize(values.data(), width, steps.data());
                    for (size_t i = begin; i < end; ++i) {
                        const int8_t* bytes = outputs.bytes.data + targets[i].word * width;
                        int32_t sum = 0;
                        for (size_t at = 0; at < width; ++at) sum += int16_t(bytes[at]) * steps[at];
                        scores[targets[i].candidate] += sum * (step * outputs.scales[targets[i].word]);
                    }
                }
            });
        }
        return scores;
    }
};

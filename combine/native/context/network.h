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
//
// It takes several windows at once, so that each block of weights serves them all while it is in the fastest cache.
class SparseLayer {
    static constexpr size_t VECTORS_TOGETHER = 6, OUTPUT_STRIP = 96;  // the floats of so many of the widest vectors
    static constexpr size_t BLOCK_INPUTS = 64;                        // one for each bit of an integer
    size_t inputs, outputs;
    AlignedVector<float> weights, biases;  // by strip of outputs, input and output

    size_t weight_index(size_t input, size_t output) const {
        return (output / OUTPUT_STRIP * inputs + input) * OUTPUT_STRIP + output % OUTPUT_STRIP;
    }

  public:
    static constexpr size_t MOST_WINDOWS = 24;

    explicit SparseLayer(const Layer& layer)
        : inputs(layer.weights.bytes.columns()),
          outputs(rounded_up(layer.biases.size, OUTPUT_STRIP)),
          weights(inputs * outputs),
          biases(outputs) {
        for (size_t output = 0; output < layer.biases.size; ++output) {
            biases[output] = layer.biases[output];
            for (size_t i = 0; i < inputs; ++i)
                weights[weight_index(i, output)] = layer.weights.bytes.row(output)[i] * layer.weights.scales[output];
        }
    }

    size_t size() const { return outputs; }

    // Both arrays have `count` rows of `width` floats. Those of `given` are padded with zeros to whole vectors.
    template <class Vectors>
    void apply(const float* given, size_t count, size_t width, float* values) const {
        using Floats = typename Vectors::Floats;
        for (size_t first = 0; first < inputs; first += BLOCK_INPUTS) {
            uint64_t active[MOST_WINDOWS] = {};
            for (size_t row = 0; row < count; ++row)
                for (size_t i = 0; i < BLOCK_INPUTS && first + i < inputs; i += Vectors::LANES)
                    active[row] |= uint64_t(Vectors::lanes_above(given + row * width + first + i, 0)) << i;
            for (size_t output = 0; output < outputs; output += VECTORS_TOGETHER * Vectors::LANES) {
                const float* block = &weights[weight_index(first, output)];
                for (size_t row = 0; row < count; ++row) {
                    float* own = values + row * width + output;
                    const float *so_far = first ? own : &biases[output], *factors = given + row * width + first;
                    Floats sums[VECTORS_TOGETHER];
#pragma GCC unroll 6
                    for (size_t k = 0; k < VECTORS_TOGETHER; ++k) sums[k] = reinterpret_cast<const Floats*>(so_far)[k];
                    for (uint64_t bits = active[row]; bits; bits &= bits - 1) {
                        size_t i = __builtin_ctzll(bits);
                        for (size_t k = 0; k < VECTORS_TOGETHER; ++k)
                            sums[k] += reinterpret_cast<const Floats*>(block + i * OUTPUT_STRIP)[k] * factors[i];
                    }
#pragma GCC unroll 6
                    for (size_t k = 0; k < VECTORS_TOGETHER; ++k) reinterpret_cast<Floats*>(own)[k] = sums[k];
                }
            }
        }
    }
};

class ContextNetwork {
    static constexpr size_t WINDOWS_TOGETHER = 5 * SparseLayer::MOST_WINDOWS;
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

    // What `fit` works in. It is kept, since glibc cannot reuse a freed aligned block, and the heap would grow.
    struct Room {
        InputLayer::Prepared prepared;
        AlignedVector<float> values, next_values;
        std::vector<int16_t> steps;
    };

    // Adds to `scores` for `count` windows from `first` on, whose terms are `terms`.
    template <class Vectors>
    void score(const Questions& questions, size_t first, size_t count, const InputLayer::Terms* terms, Room& room,
               float* scores) const {
        size_t width = outputs.bytes.columns();
        auto for_each_target = [&](size_t window, auto visit) {
            for (size_t i = window ? questions.ends[window - 1] : 0; i < questions.ends[window]; ++i)
                visit(questions.targets[i]);
        };
        float *values = room.values.data(), *next_values = room.next_values.data();
        for (size_t k = 0; k < count; ++k) {
            if (k + 1 < count) first_layer.prefetch_near(terms[k + 1]);
            first_layer.apply<Vectors>(terms[k], values + k * widest);
            for_each_target(first + k, [&](Questions::Target target) {
                prefetch(outputs.bytes.data + target.word * width, width);
                __builtin_prefetch(outputs.scales.data + target.word);
            });
        }
        for (const SparseLayer& layer : later_layers) {
            layer.apply<Vectors>(values, count, widest, next_values);
            std::swap(values, next_values);
        }
        int16_t* steps = room.steps.data();
        for (size_t k = 0; k < count; ++k) {
            float step = quantize(values + k * widest, width, steps);
            for_each_target(first + k, [&](Questions::Target target) {
                const int8_t* bytes = outputs.bytes.data + target.word * width;
                int32_t sum = 0;
                for (size_t at = 0; at < width; ++at) sum += int16_t(bytes[at]) * steps[at];
                scores[target.candidate] += sum * (step * outputs.scales[target.word]);
            });
        }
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
        constexpr size_t AT_ONCE = SparseLayer::MOST_WINDOWS;
        thread_local Room kept;
        Room& room = kept;
        room.values.resize(AT_ONCE * widest), room.next_values.resize(AT_ONCE * widest);
        room.steps.resize(outputs.bytes.columns());
        std::vector<float> scores(questions.candidates);
        for (size_t first = 0; first < questions.windows.size(); first += WINDOWS_TOGETHER) {
            size_t count = std::min(WINDOWS_TOGETHER, questions.windows.size() - first);
            first_layer.prepare(&questions.windows[first], count, room.prepared);
            vectorized([&](auto vectors) {
                for (size_t k = 0; k < count; k += AT_ONCE)
                    score<decltype(vectors)>(questions, first + k, std::min(AT_ONCE, count - k),
                                             &room.prepared.terms[k], room, scores.data());
            });
        }
        return scores;
    }
};

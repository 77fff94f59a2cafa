// The draft network, a narrow imitation of the context network. It reads every position of a sentence in one sweep.
//
// It has one hidden layer. context/network/model.py folds what follows into one output row for each word.
#pragma once
#include "context/input_layer.h"

class DraftNetwork {
    static constexpr size_t COMMON_WORDS = 6000;  // its terms are small, so more of them are worth keeping
    InputLayer hidden;
    Layer outputs;
    size_t width;

  public:
    // What it has read last. One can serve many sentences, which saves work.
    struct States {
        AlignedVector<int16_t> values;  // of the hidden layer, at each position
        InputLayer::Sweep sweep;
    };

    DraftNetwork(QuantizedRows inputs, const Array<float>& shapes, const Layer& hidden, const Layer& outputs)
        : hidden(inputs, shapes, hidden, COMMON_WORDS), outputs(outputs), width(outputs.weights.bytes.columns()) {}

    // `items` are those of one sentence, without the edges.
    void read(const uint32_t* items, size_t count, States& states) const {
        states.values.resize(std::max(states.values.size(), count * hidden.size()));
        hidden.apply_along(items, count, states.values.data(), states.sweep);
    }

    void prefetch_word(uint32_t word) const {
        __builtin_prefetch(outputs.weights.bytes.data + word * width);
        __builtin_prefetch(outputs.weights.scales.data + word), __builtin_prefetch(outputs.biases.data + word);
    }

    // How well the word fits at the position. Call it inside `vectorized`.
    float fit(const States& states, size_t position, uint32_t word) const {
        const int16_t* state = &states.values[position * hidden.size()];
        const int8_t* bytes = outputs.weights.bytes.data + word * width;
        int32_t sum = 0;
        for (size_t at = 0; at < width; ++at) sum += int16_t(bytes[at]) * state[at];
        return sum * (outputs.weights.scales[word] / InputLayer::STEPS_PER_UNIT) + outputs.biases[word];
    }
};

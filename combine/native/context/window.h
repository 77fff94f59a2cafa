// The words around a position, as the context network sees them in training and after.
#pragma once
#include <array>

#include "tables.h"

// An item of a text is a word's number, then SHAPE_BITS of letter case. An EDGE stands between sentences.
struct Window {
    static constexpr uint32_t SHAPE_BITS = 3, SHAPES = 1 << SHAPE_BITS;
    static constexpr uint32_t EDGE = 0, UNKNOWN = 1;  // words' numbers
    static constexpr size_t NEAR = 4;                 // words on either side whose order counts
    static constexpr size_t REACH = 10;               // words on either side in all
    using Side = std::array<uint32_t, REACH>;         // nearest first; EDGE beyond the sentence
    Side left{}, right{};

    Window() = default;

    // What surrounds `text[start:end]`. The text must begin and end with an EDGE, outside that span.
    Window(const uint32_t* text, size_t start, size_t end) {
        for (size_t i = 0; i < REACH && text[start - 1 - i] != EDGE; ++i) left[i] = text[start - 1 - i];
        for (size_t i = 0; i < REACH && text[end + i] != EDGE; ++i) right[i] = text[end + i];
    }

    static uint32_t item(uint32_t word, uint32_t shape) { return word << SHAPE_BITS | shape; }

    // Sets one more item next to the middle.
    static void push(Side& side, uint32_t item) {
        std::copy_backward(side.begin(), side.end() - 1, side.end());
        side[0] = item;
    }
};

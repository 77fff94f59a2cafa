// Sentences laid end to end. Most tokens recur, so each different one is held once.
#pragma once
#include "text/token.h"

struct Batch {
    struct Sentence {
        size_t start, end;  // its tokens
        bool isolated;      // they come from a list, so that their neighbours mean nothing
    };
    std::vector<const Token*> types;
    std::vector<uint32_t> type_numbers, sentence_numbers;  // of each token
    // Copied from each token's type, since a pass over all tokens would otherwise jump about in memory.
    std::vector<Shape> shapes;
    std::vector<Protection> protections;
    std::vector<uint8_t> full_stops;  // it ends a sentence
    std::vector<Sentence> sentences;
    std::vector<std::shared_ptr<void>> owners;  // of the types

    size_t size() const { return type_numbers.size(); }
    const Token& operator[](size_t index) const { return *types[type_numbers[index]]; }
    // For a pass that reads the letters of every token.
    void prefetch_after(size_t index) const {
        constexpr size_t AHEAD = 16;
        if (index + 2 * AHEAD >= size()) return;
        __builtin_prefetch(&(*this)[index + 2 * AHEAD].folded), __builtin_prefetch(&(*this)[index + 2 * AHEAD].hash);
        __builtin_prefetch((*this)[index + AHEAD].folded.data());
    }
    const Sentence& sentence_of(size_t index) const { return sentences[sentence_numbers[index]]; }
    // The number of a token's sentence, and its position there.
    std::pair<size_t, size_t> place_of(size_t index) const {
        return {sentence_numbers.at(index), index - sentence_of(index).start};
    }

    // As sentence.h reads a sentence.
    struct SentenceTokens : Sentence {
        const Batch& batch;
        size_t size() const { return end - start; }
        const Token& operator[](size_t position) const { return batch[start + position]; }
        Lettering lettering(size_t position) const { return (*this)[position]; }
    };
    SentenceTokens around(size_t index) const { return {sentence_of(index), *this}; }
};

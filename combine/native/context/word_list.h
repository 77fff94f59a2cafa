// A long list of words as a Bloom filter (Bloom 1970): ten bits a word, and one in 120 other words seems to be on it.
//
// Models ship these bits as they are, so the hash must never change.
#pragma once
#include "tables.h"

class WordList {
    static constexpr size_t BITS_A_WORD = 10, PROBES = 7;
    Array<uint8_t> bytes;

    // Calls visit(byte, mask) for each of the word's bits, until it returns false.
    template <class Visit>
    static bool for_each_bit(View word, size_t size, Visit visit) {
        uint64_t hash = 0xcbf29ce484222325;  // FNV-1a, and then the steps of SplitMix64
        for (char32_t letter : word) hash = (hash ^ letter) * 0x100000001b3;
        for (size_t probe = 0; probe < PROBES; ++probe) {
            uint64_t bit = hash += 0x9e3779b97f4a7c15;
            bit = (bit ^ bit >> 30) * 0xbf58476d1ce4e5b9, bit = (bit ^ bit >> 27) * 0x94d049bb133111eb;
            bit = (bit ^ bit >> 31) % (8 * size);
            if (!visit(bit / 8, uint8_t(1 << bit % 8))) return false;
        }
        return true;
    }

  public:
    WordList() = default;  // it holds no word
    explicit WordList(Array<uint8_t> bytes) : bytes(std::move(bytes)) {}

    static std::string build(const Texts& words) {
        std::string bytes(words.size() * BITS_A_WORD / 8 + 1, 0);
        for (const Text& word : words)
            for_each_bit(word, bytes.size(), [&](size_t byte, uint8_t mask) { return bytes[byte] |= mask, true; });
        return bytes;
    }

    bool holds(View word) const {
        return bytes.size &&
               for_each_bit(word, bytes.size, [&](size_t byte, uint8_t mask) { return bytes[byte] & mask; });
    }
};

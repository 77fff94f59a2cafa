// Reaches the columns of a row of features by their names, which rank/learned/features.py lists and explains.
#pragma once
#include "tables.h"

constexpr float MISSING = -1000;  // below every threshold, so that trees can tell it from any real value

// A feature's name as a hash, which the compiler computes where the name is a literal.
struct Name {
    uint64_t hash = 0;
    std::string_view text;

    template <size_t SIZE>
    __attribute__((always_inline)) Name(const char (&literal)[SIZE]) : text(literal) {
#pragma GCC unroll 32
        for (size_t i = 0; i + 1 < SIZE; ++i) hash = mix(hash, literal[i]);
    }
    Name(const std::string& name) : text(name) {
        for (char letter : name) hash = mix(hash, letter);
    }
};

class Schema {
    HashIndex index{{}};
    size_t width;

    __attribute__((noinline, cold, noreturn)) static void refuse(std::string_view name) {
        throw std::logic_error("the schema lacks the feature " + std::string(name));
    }

  public:
    explicit Schema(const std::vector<std::string>& names) : width(names.size()) {
        std::vector<uint64_t> hashes;
        for (const std::string& name : names) hashes.push_back(Name(name).hash);
        index = HashIndex(owned(HashIndex::build(hashes)));
    }

    size_t size() const { return width; }

    __attribute__((always_inline)) size_t column(Name name) const {
        int found = index.find(name.hash);
        if (found < 0) refuse(name.text);
        return found;
    }
};

struct Row {
    const Schema& schema;
    float* values;

    float operator[](Name name) const { return values[schema.column(name)]; }
    // Not a number stands for a value that does not apply.
    void put(size_t column, double value) const { values[column] = std::isnan(value) ? MISSING : value; }
    __attribute__((always_inline)) void put(Name name, double value) const { put(schema.column(name), value); }
};

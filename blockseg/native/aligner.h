// Aligns the letters of tokens with the units (blocks or letters) of their standard forms, in order.
//
// Each unit emits a chunk of the token, which may be empty: `f or e v er` emits `4`, nothing, `e`, `v`, `a`.
// Expectation maximization learns P(chunk | unit) from all pairs, and Viterbi then picks each pair's best cuts.
// Start at `align`, at the end.
#pragma once
#include <unordered_map>

#include "distance.h"

class Aligner {
    static constexpr size_t MAX_EXTRA_LETTERS = 3;  // by which a chunk may be longer than its unit
    static constexpr double PRIOR_WEIGHT = 3;       // observations of a unit that the base probabilities count as
    // An expected count c is scaled by c / (c + this), so that a rare chunk cannot explain the one pair it came from.
    static constexpr double HALVED_COUNT = 2;

    // The factors of `base_probability`. They are not normalized.
    static constexpr double UNCHANGED = 0.8;                 // the chunk is the unit
    static constexpr double DELETED = 0.06;                  // the chunk is empty; divided by the unit's length
    static constexpr double RELATED = 0.5, UNRELATED = 0.1;  // chunk and unit share a letter, or none
    static constexpr double PER_ADDED_LETTER = 0.04, PER_DROPPED_LETTER = 0.2;

    struct Emission {  // one unit becoming one chunk
        uint32_t unit;
        double base, probability, count;
    };
    struct Arc {
        uint32_t from, to, emission;
    };
    struct Lattice {  // of one pair; cell i * width + j means that i units have emitted j letters
        std::vector<Arc> arcs;
        size_t width, size;
    };
    std::unordered_map<uint64_t, uint32_t> unit_ids, emission_ids;
    std::vector<Emission> emissions;
    std::vector<Lattice> lattices;

    // What is likely before any data is seen: letters stay, and are dropped sooner than added.
    static double base_probability(View unit, View letters) {
        if (unit == letters) return UNCHANGED;
        if (letters.empty()) return DELETED / unit.size();
        int shared = Distance(unit).shared(letters);
        return (shared ? RELATED : UNRELATED) * std::pow(PER_ADDED_LETTER, letters.size() - shared) *
               std::pow(PER_DROPPED_LETTER, unit.size() - shared);
    }

    uint32_t emission_id(View unit, View letters) {
        uint64_t hash = hash_text(unit);
        auto [entry, is_new] = emission_ids.try_emplace(mix(hash, hash_text(letters)), emissions.size());
        if (is_new) {
            double base = base_probability(unit, letters);
            emissions.push_back({unit_ids.try_emplace(hash, unit_ids.size()).first->second, base, base, 0});
        }
        return entry->second;
    }

  public:
    void add(View token, const std::vector<Text>& units) {
        size_t width = token.size() + 1;
        Lattice lattice{{}, width, width * (units.size() + 1)};
        for (size_t i = 0; i < units.size(); ++i)
            for (size_t from = 0; from < (i ? width : 1); ++from)
                for (size_t to = from; to < width && to - from <= units[i].size() + MAX_EXTRA_LETTERS; ++to)
                    lattice.arcs.push_back({uint32_t(i * width + from), uint32_t((i + 1) * width + to),
                                            emission_id(units[i], token.substr(from, to - from))});
        lattices.push_back(std::move(lattice));
    }

    // One iteration: expected counts by forward-backward, then new probabilities.
    void reestimate() {
        for (const Lattice& lattice : lattices) {
            std::vector<double> forward(lattice.size), backward(lattice.size);
            forward.front() = backward.back() = 1;
            for (const Arc& arc : lattice.arcs)
                forward[arc.to] += forward[arc.from] * emissions[arc.emission].probability;
            if (forward.back() == 0) continue;
            for (auto arc = lattice.arcs.rbegin(); arc != lattice.arcs.rend(); ++arc) {
                double rest = emissions[arc->emission].probability * backward[arc->to];
                backward[arc->from] += rest;
                emissions[arc->emission].count += forward[arc->from] * rest / forward.back();
            }
        }
        std::vector<double> totals(unit_ids.size(), PRIOR_WEIGHT);
        for (const Emission& emission : emissions) totals[emission.unit] += emission.count;
        for (Emission& emission : emissions) {
            double count = emission.count * emission.count / (emission.count + HALVED_COUNT);
            emission.probability = (count + PRIOR_WEIGHT * emission.base) / totals[emission.unit];
            emission.count = 0;
        }
    }

    // For each pair, where each unit's letters end; empty if the token is too long for its units.
    std::vector<std::vector<size_t>> best_cuts() const {
        std::vector<std::vector<size_t>> all;
        for (const Lattice& lattice : lattices) {
            std::vector<double> best(lattice.size);
            std::vector<uint32_t> previous(lattice.size);
            best.front() = 1;
            for (const Arc& arc : lattice.arcs)
                if (double path = best[arc.from] * emissions[arc.emission].probability; path > best[arc.to])
                    best[arc.to] = path, previous[arc.to] = arc.from;
            auto& cuts = all.emplace_back();
            if (best.back() > 0)
                for (size_t cell = lattice.size - 1; cell; cell = previous[cell]) cuts.push_back(cell % lattice.width);
            std::reverse(cuts.begin(), cuts.end());
        }
        return all;
    }
};

// For each (token, units), the offset in the token at which each unit's chunk ends.
inline std::vector<std::vector<size_t>> align(const std::vector<std::pair<Text, std::vector<Text>>>& pairs,
                                              int iterations) {
    Aligner aligner;
    for (const auto& [token, units] : pairs) aligner.add(token, units);
    while (iterations--) aligner.reestimate();
    return aligner.best_cuts();
}

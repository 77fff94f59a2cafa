// Expectation maximization of P(letters | unit) over all monotone ways to deal a token's letters out to units.
#pragma once
#include <unordered_map>

#include "distance.h"

class Aligner {
    static constexpr size_t EXTRA_LETTERS = 3;
    static constexpr double PRIOR_WEIGHT = 3;
    struct Event {
        uint32_t unit;
        double base, probability, count;
    };
    struct Arc {
        uint32_t from, to, event;
    };
    struct Lattice {
        std::vector<Arc> arcs;
        size_t width, size;
    };
    std::unordered_map<uint64_t, uint32_t> unit_ids, event_ids;
    std::vector<Event> events;
    std::vector<Lattice> lattices;

    // What is likely before any data is seen: letters stay, and are dropped sooner than added.
    static double base_probability(View unit, View letters) {
        if (unit == letters) return 0.8;
        if (letters.empty()) return 0.06 / unit.size();
        int shared = Distance(unit).shared(letters);
        return (shared ? 0.5 : 0.1) * std::pow(0.04, letters.size() - shared) * std::pow(0.2, unit.size() - shared);
    }

    uint32_t event(View unit, View letters) {
        uint64_t hash = hash_text(unit);
        auto [entry, is_new] = event_ids.try_emplace(mix(hash, hash_text(letters)), events.size());
        if (is_new) {
            double base = base_probability(unit, letters);
            events.push_back({unit_ids.try_emplace(hash, unit_ids.size()).first->second, base, base, 0});
        }
        return entry->second;
    }

  public:
    void add(View token, const std::vector<Text>& units) {
        size_t width = token.size() + 1;
        Lattice lattice{{}, width, width * (units.size() + 1)};
        for (size_t i = 0; i < units.size(); ++i)
            for (size_t from = 0; from < (i ? width : 1); ++from)
                for (size_t to = from; to < width && to - from <= units[i].size() + EXTRA_LETTERS; ++to)
                    lattice.arcs.push_back({uint32_t(i * width + from), uint32_t((i + 1) * width + to),
                                            event(units[i], token.substr(from, to - from))});
        lattices.push_back(std::move(lattice));
    }

    void reestimate() {
        for (const Lattice& lattice : lattices) {
            std::vector<double> forward(lattice.size), backward(lattice.size);
            forward.front() = backward.back() = 1;
            for (const Arc& arc : lattice.arcs) forward[arc.to] += forward[arc.from] * events[arc.event].probability;
            if (forward.back() == 0) continue;
            for (auto arc = lattice.arcs.rbegin(); arc != lattice.arcs.rend(); ++arc) {
                double rest = events[arc->event].probability * backward[arc->to];
                backward[arc->from] += rest;
                events[arc->event].count += forward[arc->from] * rest / forward.back();
            }
        }
        std::vector<double> totals(unit_ids.size(), PRIOR_WEIGHT);
        for (const Event& event : events) totals[event.unit] += event.count;
        for (Event& event : events) {
            // Squaring small counts keeps a rare chunk from explaining the one pair that it came from.
            double count = event.count * event.count / (event.count + 2);
            event.probability = (count + PRIOR_WEIGHT * event.base) / totals[event.unit];
            event.count = 0;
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
                if (double path = best[arc.from] * events[arc.event].probability; path > best[arc.to])
                    best[arc.to] = path, previous[arc.to] = arc.from;
            auto& cuts = all.emplace_back();
            if (best.back() > 0)
                for (size_t cell = lattice.size - 1; cell; cell = previous[cell]) cuts.push_back(cell % lattice.width);
            std::reverse(cuts.begin(), cuts.end());
        }
        return all;
    }
};

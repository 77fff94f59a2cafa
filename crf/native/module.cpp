#include "bindings.h"
#include "lattice.h"

// An entry of the reverse table: 40 bits of the token's hash, then 24 bits of the word's place in the lexicon.
constexpr int PLACE_BITS = 24;
constexpr float COST_STEPS = 10, RUN_COST = 4, SLIP_COST = 7;

// Runs of one letter count as two, in the table and in look-ups.
uint64_t token_key(View token) {
    uint64_t state = SEED;
    for (size_t i = 0; i < token.size(); ++i)
        if (i < 2 || token[i] != token[i - 1] || token[i] != token[i - 2]) state = mix(state, token[i]);
    return mix(state, 0) >> PLACE_BITS << PLACE_BITS;
}

// Word i has the blocks starts[i]:starts[i + 1] and keeps the tokens whose probability is at least least[i].
py::tuple build_table(Chain& chain, const std::vector<Text>& labels, const std::vector<Text>& spellings,
                      Numpy<uint32_t> symbols, Numpy<uint32_t> starts, Numpy<float> least) {
    std::vector<std::pair<uint64_t, uint8_t>> entries;
    std::vector<std::pair<uint64_t, float>> found;
    Text token;
    for (uint32_t place = 0; place < least.size(); ++place) {
        if (place % 1024 == 0 && PyErr_CheckSignals()) throw py::error_already_set();
        const uint32_t* word = symbols.data() + starts.data()[place] * Chain::COLUMNS;
        chain.observe(word, starts.data()[place + 1] - starts.data()[place]);
        found.clear();
        // Every word gets its likeliest tokens, but a flat model must not list all of its paths.
        float threshold = std::min(least.data()[place], std::max(chain.best_probability() / 20, 3e-3f));
        chain.paths_above(threshold, [&](const std::vector<uint32_t>& path, float probability) {
            token.clear();
            for (size_t i = 0; i < path.size(); ++i) {
                View label = labels[path[i]];  // see label_of in features.py
                if (label[0] != U'>') token += spellings[word[i * Chain::COLUMNS]];
                if (label[0] == U'+') token += token.back();
                token += label.substr(1);
            }
            found.emplace_back(token_key(token), probability);
        });
        std::sort(found.begin(), found.end());
        for (size_t i = 0; i < found.size();) {
            uint64_t key = found[i].first;
            float total = 0;
            for (; i < found.size() && found[i].first == key; ++i) total += found[i].second;
            entries.emplace_back(key | place, std::clamp(std::round(-std::log(total) * COST_STEPS), 0.f, 255.f));
        }
    }
    std::sort(entries.begin(), entries.end());
    Numpy<uint64_t> keys(entries.size());
    Numpy<uint8_t> costs(entries.size());
    for (size_t i = 0; i < entries.size(); ++i) std::tie(keys.mutable_data()[i], costs.mutable_data()[i]) = entries[i];
    return py::make_tuple(keys, costs);
}

struct ReverseTable {
    Array<uint64_t> keys;
    Array<uint8_t> costs;
    Strings words;
    Array<float> prior;

    using Found = std::vector<std::pair<float, uint32_t>>;

    void collect(View token, float extra_cost, Found& found) const {
        uint64_t key = token_key(token);
        for (size_t i = std::lower_bound(keys.data, keys.data + keys.size, key) - keys.data;
             i < keys.size && keys[i] >> PLACE_BITS == key >> PLACE_BITS; ++i)
            if (uint32_t place = keys[i] - key; prior[place] > NEVER)
                found.emplace_back(extra_cost + costs[i] / COST_STEPS - prior[place], place);
    }

    // No table is deep enough for slips of the finger, so a short list is filled up from the token without one letter,
    // with one run of letters cut to one, or with two neighbours swapped.
    std::vector<std::pair<Text, float>> look_up(const Text& token, size_t top) const {
        Found found;
        collect(token, 0, found);
        if (found.size() < top)
            for (size_t start = 0, end; start < token.size(); start = end) {
                end = std::min(token.find_first_not_of(token[start], start), token.size());
                bool is_run = end - start > 1;
                collect(token.substr(0, start + is_run) + token.substr(end), is_run ? RUN_COST : SLIP_COST, found);
                if (end == token.size()) break;
                Text swapped = token;
                std::swap(swapped[end - 1], swapped[end]);
                collect(swapped, SLIP_COST, found);
            }
        std::sort(found.begin(), found.end());
        std::vector<std::pair<Text, float>> best;
        for (size_t i = 0; i < found.size() && best.size() < top; ++i) {
            View word = words[found[i].second];
            if (std::none_of(best.begin(), best.end(), [&](auto& other) { return other.first == word; }))
                best.emplace_back(word, -found[i].first);
        }
        return best;
    }
};

// Lowers the threshold until there are enough paths above it.
std::vector<std::pair<std::vector<uint32_t>, float>> n_best(Chain& chain, Numpy<uint32_t> symbols, size_t count) {
    chain.observe(symbols.data(), symbols.size() / Chain::COLUMNS);
    std::vector<std::pair<std::vector<uint32_t>, float>> paths;
    for (float least = chain.best_probability() / 2; paths.size() < count && least > 1e-30f; least /= 2) {
        paths.clear();
        chain.paths_above(least, [&](auto& path, float probability) { paths.emplace_back(path, probability); });
    }
    std::stable_sort(paths.begin(), paths.end(), [](auto& a, auto& b) { return a.second > b.second; });
    paths.resize(std::min(count, paths.size()));
    return paths;
}

PYBIND11_MODULE(_native, module) {
    py::module_::import("blockseg._native");

    py::class_<Chain>(module, "Chain")
        .def(py::init<const std::vector<std::pair<size_t, std::vector<int>>>&, Array<float>,
                      const std::vector<std::tuple<Chain::Attribute, uint32_t, float>>&>())
        .def("n_best", &n_best)
        .def("build_table", &build_table);

    py::class_<ReverseTable>(module, "ReverseTable")
        .def(py::init<Array<uint64_t>, Array<uint8_t>, const Strings&, Array<float>>())
        .def("look_up", &ReverseTable::look_up);
}

// The Python bindings of lattice.h and reverse_table.h. Their types are in crf/_native.pyi.
#include "bindings.h"
#include "reverse_table.h"

using namespace pybind11::literals;

// Building a table takes seconds, and Ctrl-C must be able to stop it.
constexpr uint32_t WORDS_PER_SIGNAL_CHECK = 1024;

// `ReverseTable::build`, as two NumPy arrays: keys and costs.
py::tuple build_table(Chain& chain, const std::vector<Text>& labels, const std::vector<Text>& spellings,
                      const Array<uint32_t>& symbols, const Array<uint32_t>& starts, const Array<float>& thresholds) {
    auto entries = ReverseTable::build(chain, labels, spellings, symbols, starts, thresholds, [](uint32_t index) {
        if (index % WORDS_PER_SIGNAL_CHECK == 0 && PyErr_CheckSignals()) throw py::error_already_set();
    });
    Numpy<uint64_t> keys(entries.size());
    Numpy<uint8_t> costs(entries.size());
    for (size_t i = 0; i < entries.size(); ++i)
        keys.mutable_data()[i] = entries[i].key, costs.mutable_data()[i] = entries[i].cost;
    return py::make_tuple(keys, costs);
}

PYBIND11_MODULE(_native, module) {
    py::module_::import("blockseg._native");

    py::class_<Chain>(module, "Chain")
        .def(py::init<const std::vector<std::pair<size_t, std::vector<int>>>&, Array<float>,
                      const std::vector<std::tuple<Chain::Attribute, uint32_t, float>>&>(),
             "templates"_a, "transitions"_a, "state_weights"_a)
        .def("n_best", &Chain::n_best, "symbols"_a, "count"_a)
        .def("build_table", &build_table, "labels"_a, "spellings"_a, "symbols"_a, "starts"_a, "thresholds"_a);

    py::class_<ReverseTable>(module, "ReverseTable")
        .def(py::init<Array<uint64_t>, Array<uint8_t>, const Strings&, Array<float>>(), "keys"_a, "costs"_a, "words"_a,
             "prior"_a)
        .def(
            "look_up",
            [](const ReverseTable& table, const Texts& tokens, size_t top) {
                std::vector<std::vector<std::pair<Text, float>>> lists;
                for (const Text& token : tokens) lists.push_back(table.look_up(token, top));
                return lists;
            },
            "tokens"_a, "top"_a, WithoutLock());
}

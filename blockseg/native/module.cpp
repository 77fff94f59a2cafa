// The Python bindings of tables.h, distance.h and aligner.h. Their types are in blockseg/_native.pyi.
#include "aligner.h"
#include "bindings.h"

using namespace pybind11::literals;

py::tuple to_numpy(const Buckets::Built& built) {
    return py::make_tuple(to_numpy(built.starts), to_numpy(built.members));
}

PYBIND11_MODULE(_native, module) {
    py::class_<Strings>(module, "Strings")
        .def(py::init<Array<uint32_t>, Array<uint32_t>>(), "letters"_a, "starts"_a)
        .def("__len__", &Strings::size)
        .def("__getitem__", [](const Strings& strings, size_t index) {
            if (index >= strings.size()) throw py::index_error();
            return Text(strings[index]);
        });

    py::class_<HashIndex>(module, "HashIndex")
        .def(py::init<Array<uint64_t>>(), "slots"_a)
        .def("find", [](const HashIndex& index, const Text& key) { return index.find(View(key)); })
        .def_static(
            "build", [](const std::vector<Text>& keys) { return to_numpy(HashIndex::build_from_keys(keys)); },
            "keys"_a);

    py::class_<Trie>(module, "Trie")
        .def(py::init<Array<uint32_t>>(), "cells"_a)
        .def_static(
            "build", [](const std::vector<Text>& keys) { return to_numpy(Trie::build(keys)); }, "sorted_keys"_a);

    py::class_<Buckets>(module, "Buckets")
        .def(py::init<Array<uint32_t>, Array<uint32_t>>(), "starts"_a, "members"_a)
        .def("find", &Buckets::find_key, "keys"_a, "key"_a)
        .def_static(
            "build", [](const Strings& keys) { return to_numpy(Buckets::build_from_keys(keys)); }, "keys"_a);

    py::class_<EditIndex>(module, "EditIndex")
        .def(py::init<const Strings&, const Buckets&>(), "strings"_a, "buckets"_a)
        .def("near", &EditIndex::near, "text"_a, "max_distance"_a)
        .def("closest", &EditIndex::closest, "text"_a, "max_distance"_a, "sound_alikes"_a, "sound_bonus"_a, "prior"_a,
             "prior_weight"_a, "top"_a)
        .def_static(
            "build",
            [](const Strings& strings, int max_distance) { return to_numpy(EditIndex::build(strings, max_distance)); },
            "strings"_a, "max_distance"_a);

    module.def("align", &align, "pairs"_a, "iterations"_a);
}

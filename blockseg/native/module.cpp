#include "aligner.h"
#include "bindings.h"

py::tuple to_numpy(const Buckets::Built& built) {
    return py::make_tuple(to_numpy(built.starts), to_numpy(built.members));
}

PYBIND11_MODULE(_native, module) {
    py::class_<Strings>(module, "Strings")
        .def(py::init<Array<uint32_t>, Array<uint32_t>>())
        .def("__len__", &Strings::size)
        .def("__getitem__", [](const Strings& strings, size_t place) {
            if (place >= strings.size()) throw py::index_error();
            return Text(strings[place]);
        });

    py::class_<HashIndex>(module, "HashIndex")
        .def(py::init<Array<uint64_t>>())
        .def("find", [](const HashIndex& index, const Text& key) { return index.find(View(key)); })
        .def_static("build", [](const std::vector<Text>& keys) {
            std::vector<uint64_t> hashes;
            for (const Text& key : keys) hashes.push_back(hash_text(key));
            return to_numpy(HashIndex::build(hashes));
        });

    py::class_<Trie>(module, "Trie")
        .def(py::init<Array<uint32_t>>())
        .def_static("build", [](const std::vector<Text>& keys) { return to_numpy(Trie::build(keys)); });

    py::class_<Buckets>(module, "Buckets")
        .def(py::init<Array<uint32_t>, Array<uint32_t>>())
        .def("find",
             [](const Buckets& buckets, const Strings& keys, const Text& key) {
                 std::vector<uint32_t> places;
                 for (auto [member, end] = buckets.find(hash_text(key)); member != end; ++member)
                     if (keys[*member] == key) places.push_back(*member);
                 return places;
             })
        .def_static("build", [](const Strings& keys) {
            return to_numpy(Buckets::build(keys.size() + 1, [&](auto file) {
                for (uint32_t place = 0; place < keys.size(); ++place) file(hash_text(keys[place]), place);
            }));
        });

    py::class_<EditIndex>(module, "EditIndex")
        .def(py::init<const Strings&, const Buckets&>())
        .def("near", &EditIndex::near)
        .def("closest", &EditIndex::closest)
        .def_static("build",
                    [](const Strings& strings, int reach) { return to_numpy(EditIndex::build(strings, reach)); });

    module.def("align", [](const std::vector<std::pair<Text, std::vector<Text>>>& pairs, int rounds) {
        Aligner aligner;
        for (const auto& [token, units] : pairs) aligner.add(token, units);
        while (rounds--) aligner.reestimate();
        return aligner.best_cuts();
    });
}

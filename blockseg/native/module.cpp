// The Python bindings of this folder's headers. Their types are in blockseg/_native.pyi.
#include "aligner.h"
#include "bindings.h"
#include "bindings/blocks.h"
#include "spelling.h"
#include "splits.h"

using namespace pybind11::literals;

py::tuple to_numpy(const Buckets::Built& built) {
    return py::make_tuple(to_numpy(built.starts), to_numpy(built.members));
}

// As `kind(word, score, systems, False)` for a named tuple, whose own constructor is written in Python.
py::list as_candidates(py::type kind, const py::list& scored, py::handle systems) {
    auto type = reinterpret_cast<PyTypeObject*>(kind.ptr());
    py::list candidates(scored.size());
    for (size_t i = 0; i < scored.size(); ++i) {
        py::tuple given = scored[i];
        py::handle fields[] = {given[0], given[1], systems, Py_False};
        PyObject* candidate = type->tp_alloc(type, std::size(fields));
        if (!candidate) throw py::error_already_set();
        for (size_t k = 0; k < std::size(fields); ++k) PyTuple_SET_ITEM(candidate, k, fields[k].inc_ref().ptr());
        PyList_SET_ITEM(candidates.ptr(), i, candidate);
    }
    return candidates;
}

PYBIND11_MODULE(_native, module) {
    module.def("as_candidates", [](py::type kind, const py::iterable& lists, py::handle systems) {
        py::list all;
        for (py::handle scored : lists)
            all.append(as_candidates(kind, py::reinterpret_borrow<py::object>(scored), systems));
        return all;
    });
    module.def("squeeze", &squeezed);

    py::class_<Strings>(module, "Strings")
        .def(py::init<Array<uint32_t>, Array<uint32_t>>(), "letters"_a, "starts"_a)
        .def("__len__", &Strings::size)
        .def("__iter__",
             [](const Strings& strings) {
                 py::list all(strings.size());
                 for (size_t index = 0; index < strings.size(); ++index) all[index] = strings[index];
                 return py::iter(all);
             })
        .def("__getitem__", [](const Strings& strings, size_t index) {
            if (index >= strings.size()) throw py::index_error();
            return Text(strings[index]);
        });

    py::class_<HashIndex>(module, "HashIndex")
        .def(py::init<Array<uint64_t>>(), "slots"_a)
        .def("find", [](const HashIndex& index, const Text& key) { return index.find(View(key)); })
        .def_static(
            "build",
            [](const py::iterable& keys) {
                std::vector<uint64_t> hashes;
                py::detail::make_caster<Text> text;  // one buffer for all
                for (py::handle key : keys)
                    hashes.push_back(hash_text(py::detail::load_type(text, key).operator Text&()));
                return to_numpy(HashIndex::build(hashes));
            },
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
        .def(
            "closest_by_sound",
            [](const EditIndex& index, const std::vector<std::pair<Text, Text>>& queries, int max_distance,
               const Strings& sounds, const Buckets& by_sound, float sound_bonus, const Array<float>& prior,
               float prior_weight, size_t top) {
                std::vector<std::vector<std::pair<Text, float>>> lists;
                for (const auto& [text, sound] : queries)
                    lists.push_back(index.closest(text, max_distance, by_sound.find_key(sounds, sound), sound_bonus,
                                                  prior, prior_weight, top));
                return lists;
            },
            WithoutLock())
        .def_static(
            "build",
            [](const Strings& strings, int max_distance) { return to_numpy(EditIndex::build(strings, max_distance)); },
            "strings"_a, "max_distance"_a);

    py::class_<Lexicon>(module, "Lexicon")
        .def(
            py::init<HashIndex, Array<uint8_t>, Strings, Array<float>, Array<uint8_t>, HashIndex, Array<float>, Text>(),
            py::kw_only(), "index"_a, "capitalized"_a, "sounds"_a, "priors"_a, "kinds"_a, "spellings"_a,
            "frequencies"_a, "possessive"_a)
        .def("find", &Lexicon::find)
        .def("kind", &Lexicon::kind)
        .def("is_standard", &Lexicon::is_standard)
        .def("log_prior", &Lexicon::log_prior)
        .def("log_frequency", &Lexicon::log_frequency)
        .def("can_be_part", &can_be_part);

    bind_blocks(module);
    module.def("align", &align, "pairs"_a, "iterations"_a);
}

// The Python bindings for cutting words into blocks. Their types are in blockseg/_native.pyi.
#pragma once
#include "../bindings.h"
#include "../phone_aligner.h"
#include "../syllables.h"

// Aligns a word that has phones, and guesses any other.
struct PhoneticCutter {
    PhoneAligner aligner;
    PhoneGuesser guesser;

    std::vector<Piece> pieces(View word, View phones) {
        std::vector<Piece> aligned = phones.empty() ? std::vector<Piece>() : aligner.align(word, phones);
        return aligned.empty() ? guesser.guess(word) : aligned;
    }

    // The fields of `NumberedLists`.
    py::tuple all_pieces(const Strings& words, const py::dict& pronunciations) {
        py::list distinct;
        std::unordered_map<uint64_t, uint32_t> known;
        std::vector<uint32_t> numbers, starts{0};
        for (size_t index = 0; index < words.size(); ++index) {
            py::handle found = PyDict_GetItem(pronunciations.ptr(), py::cast(words[index]).ptr());
            Text phones = found ? found.cast<Text>() : Text();
            for (const Piece& piece : pieces(words[index], phones)) {
                uint64_t hash = mix(hash_text(piece.first), hash_text(piece.second));
                auto [entry, is_new] = known.try_emplace(hash, known.size());
                if (is_new) distinct.append(piece);
                numbers.push_back(entry->second);
            }
            starts.push_back(numbers.size());
        }
        return py::make_tuple(distinct, to_numpy(numbers), to_numpy(starts));
    }
};

void bind_blocks(py::module_& module) {
    using Where = std::tuple<bool, bool, Text, Text>;
    py::class_<PhoneticCutter>(module, "PhoneticCutter")
        .def(py::init([](const std::vector<std::pair<Text, Texts>>& table, const std::vector<Where>& places) {
            PhoneticCutter cutter{PhoneAligner(table), {}};
            for (size_t i = 0; i < table.size(); ++i) {
                auto& [at_start, at_end, before, not_before] = places.at(i);
                cutter.guesser.add(table[i].first, {table[i].second.at(0), at_start, at_end, before, not_before});
            }
            return cutter;
        }))
        .def("pieces", &PhoneticCutter::pieces)
        .def("all_pieces", &PhoneticCutter::all_pieces);

    module.def("positions", [](const Array<uint8_t>& sounds, const Array<uint32_t>& starts) {
        std::string positions(sounds.size, 0);
        for (size_t word = 0; word + 1 < starts.size; ++word)
            find_positions(sounds.data + starts[word], starts[word + 1] - starts[word],
                           reinterpret_cast<uint8_t*>(positions.data()) + starts[word]);
        return py::bytes(positions);
    });
}

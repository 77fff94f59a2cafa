// The sentences that were cut together, as compiled code holds them. Their type is in combine/_native.pyi.
//
// To Python a block is a sequence of `Sentence`, but one is made only if Python asks for it. Most lines need no edit,
// and so cost no object at all.
#pragma once
#include "bindings/tokens.h"

// Tokens with their offsets.
struct PlacedTokens {
    std::vector<TokenType*> types;
    std::vector<uint64_t> offsets;

    size_t size() const { return types.size(); }
    void add(TokenType* type, size_t offset) { types.push_back(type), offsets.push_back(offset); }
    void cut_to(size_t count) { types.resize(count), offsets.resize(count); }
};

struct SentenceBlock {
    struct Sentence {
        size_t start, end;  // its tokens
        bool is_ascii;
        py::object in_python;  // or null
    };
    std::vector<std::shared_ptr<TokenTable>> tables;  // that hold the types
    PlacedTokens tokens;
    std::vector<Sentence> sentences;
    std::vector<size_t> sources;  // the number of each sentence's text
    py::object array_type = py::module_::import("array").attr("array");

    void add(const PlacedTokens& sentence, size_t source, bool is_ascii) {
        sentences.push_back({tokens.size(), tokens.size() + sentence.size(), is_ascii});
        sources.push_back(source);
        tokens.types.insert(tokens.types.end(), sentence.types.begin(), sentence.types.end());
        tokens.offsets.insert(tokens.offsets.end(), sentence.offsets.begin(), sentence.offsets.end());
    }

    py::object at(Py_ssize_t number) {
        auto& [start, end, is_ascii, in_python] = sentences.at(number < 0 ? number + sentences.size() : number);
        if (in_python) return in_python;
        py::bytes bytes(reinterpret_cast<const char*>(&tokens.offsets[start]), (end - start) * sizeof(uint64_t));
        py::object offsets = array_type(py::str("Q"), bytes);
        py::object own = py::cast(Tokens{tables, {tokens.types.begin() + start, tokens.types.begin() + end}});
        return in_python = sentence_record().make({own, offsets, py::bool_(false), py::bool_(is_ascii)});
    }

    py::list list() {
        py::list all(sentences.size());
        for (size_t i = 0; i < sentences.size(); ++i) all[i] = at(i);
        return all;
    }
};

// From a sequence of `combine.text.tokens.Sentence`.
Batch to_batch(py::handle sentences) {
    static uint64_t batches = 0;
    uint64_t own_number = ++batches;
    Batch batch;
    auto add = [&](TokenType* type) {
        if (std::exchange(type->last_batch, own_number) != own_number)
            type->number_in_batch = batch.types.size(), batch.types.push_back(type);
        batch.type_numbers.push_back(type->number_in_batch);
        batch.shapes.push_back(type->shape), batch.protections.push_back(type->protection);
        batch.full_stops.push_back(type->ends_sentence);
    };
    auto end_sentence = [&](bool isolated) {
        size_t start = batch.sentence_numbers.size();
        batch.sentence_numbers.resize(batch.size(), batch.sentences.size());
        batch.sentences.push_back({start, batch.size(), isolated});
    };
    if (py::isinstance<SentenceBlock>(sentences)) {
        constexpr size_t AHEAD = 12;
        const auto& block = sentences.cast<const SentenceBlock&>();
        const std::vector<TokenType*>& types = block.tokens.types;
        batch.owners.assign(block.tables.begin(), block.tables.end());
        for (const SentenceBlock::Sentence& sentence : block.sentences) {
            for (size_t i = sentence.start; i < sentence.end; ++i) {
                const TokenType* soon = types[std::min(i + AHEAD, types.size() - 1)];
                __builtin_prefetch(soon), __builtin_prefetch(&soon->last_batch);
                add(types[i]);
            }
            end_sentence(false);
        }
        return batch;
    }
    auto others = std::make_shared<TokenTable>();
    batch.owners.push_back(others);
    for (py::handle sentence : sentences) {
        py::object tokens = tokens_of(sentence);
        if (const Tokens* compiled = as_compiled(tokens)) {
            for (const auto& table : compiled->tables)
                if (batch.owners.back() != table) batch.owners.push_back(table);
            for (TokenType* type : compiled->types) add(type);
        } else {
            for (py::handle token : tokens) add(others->from_python(token));
        }
        end_sentence(is_isolated(sentence));
    }
    return batch;
}

void bind_block(py::module_& module) {
    py::class_<SentenceBlock>(module, "SentenceBlock")
        .def_readonly("sources", &SentenceBlock::sources)
        .def("__len__", [](const SentenceBlock& block) { return block.sentences.size(); })
        .def("__getitem__", &SentenceBlock::at)
        .def("__getitem__",
             [](SentenceBlock& block, const py::slice& part) -> py::object { return block.list()[part]; })
        .def("__iter__", [](SentenceBlock& block) { return py::iter(block.list()); });
}

// Python's named tuples, made and read by the names of their fields.
#pragma once
#include <array>

#include "bindings.h"

// The names are looked up once, so that a record costs no more than a plain tuple.
template <size_t SIZE>
class RecordType {
    py::object type;
    std::array<size_t, SIZE> places;

  public:
    // `names` are all the fields of the class, in the order in which the methods below take and give them.
    RecordType(const char* module, const char* name, const std::array<const char*, SIZE>& names)
        : type(py::module_::import(module).attr(name)) {
        py::tuple fields = type.attr("_fields");
        if (fields.size() != SIZE) throw std::logic_error(std::string(name) + " has other fields than compiled code");
        for (size_t i = 0; i < SIZE; ++i) places[i] = fields.attr("index")(names[i]).template cast<size_t>();
    }

    py::object make(std::array<py::object, SIZE> values) const {
        auto* kind = reinterpret_cast<PyTypeObject*>(type.ptr());
        auto record = py::reinterpret_steal<py::object>(kind->tp_alloc(kind, SIZE));
        if (!record) throw py::error_already_set();
        for (size_t i = 0; i < SIZE; ++i) PyTuple_SET_ITEM(record.ptr(), places[i], values[i].release().ptr());
        return record;
    }

    // They last as long as the record.
    std::array<py::handle, SIZE> read(py::handle record) const {
        if (!PyObject_TypeCheck(record.ptr(), reinterpret_cast<PyTypeObject*>(type.ptr())))
            throw py::type_error("expected a " + type.attr("__name__").template cast<std::string>());
        std::array<py::handle, SIZE> values;
        for (size_t i = 0; i < SIZE; ++i) values[i] = PyTuple_GET_ITEM(record.ptr(), places[i]);
        return values;
    }
};

// Each of these is made at its first use, since its module imports this one, and is never freed.
// Two threads may both make one, which is harmless, whereas a lock could wait for ever on the import.
#define RECORD_TYPE(function, module, name, ...)                                          \
    const auto& function() {                                                              \
        static constexpr std::array NAMES{__VA_ARGS__};                                   \
        static const RecordType<NAMES.size()>* type = nullptr;                            \
        return *(type ? type : type = new RecordType<NAMES.size()>(module, name, NAMES)); \
    }

RECORD_TYPE(candidate_record, "blockseg.candidate", "Candidate", "word", "score", "systems", "review")
RECORD_TYPE(memory_record, "combine.text.memory", "MemoryEntry", "token", "standard", "times", "list_rank", "taught")
RECORD_TYPE(request_record, "combine.rank.learned.candidates", "Request", "token", "proposals", "wanted", "remembered")
RECORD_TYPE(site_record, "combine.rank.learned.filter", "Site", "sentence", "start", "end", "shortlist")
RECORD_TYPE(scored_site_record, "combine.text.sites", "ScoredSite", "sentence", "start", "end", "token", "as_written",
            "candidates")
RECORD_TYPE(sentence_record, "combine.text.tokens", "Sentence", "tokens", "offsets", "isolated", "is_ascii")
RECORD_TYPE(cut_record, "combine.text.tokenizer", "_Cut", "tokens", "offsets", "is_cut_short")
RECORD_TYPE(form_record, "combine.text.protection.words", "FormFacts", "protection", "has_analogy")

#undef RECORD_TYPE

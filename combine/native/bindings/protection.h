// The Python bindings of sentence.h and protection.h. Their types are in combine/_native.pyi.
#pragma once
#include "bindings/tokens.h"
#include "text/protection.h"

using namespace pybind11::literals;

// A `combine.text.tokens.Sentence`, whose tokens are read as they are needed.
class PythonSentence {
    py::sequence tokens;
    const Tokens* compiled;  // or null
    mutable std::deque<Token> converted;

  public:
    const bool isolated;

    explicit PythonSentence(const py::tuple& sentence)
        : tokens(sentence[SENTENCE_TOKENS]),
          compiled(as_compiled(tokens)),
          isolated(sentence[SENTENCE_ISOLATED].cast<bool>()) {}

    size_t size() const { return compiled ? compiled->types.size() : tokens.size(); }
    const Token& operator[](size_t position) const {
        return compiled ? *compiled->types.at(position) : converted.emplace_back(token_from(tokens[position]));
    }
    Lettering lettering(size_t position) const {
        return compiled ? *compiled->types.at(position) : lettering_from(tokens[position]);
    }
};

FormRuling form_from(py::handle pair) {
    auto [protection, has_analogy] = pair.cast<std::pair<int, bool>>();
    return {Protection(protection), has_analogy};
}

void bind_protection(py::module_& module) {
    using Sentence = const py::tuple&;
    module.def("starts_at", [](Sentence given, size_t position) { return starts_at(PythonSentence(given), position); });
    module.def("shouts", [](Sentence given) { return shouts(PythonSentence(given)); });
    module.def("has_capitals_of_a_name",
               [](Sentence given, size_t position) { return has_capitals_of_a_name(PythonSentence(given), position); });

    py::class_<WordProtection>(module, "WordProtection")
        .def(py::init([](const KnownWords& known, const std::vector<int>& protections,
                         const std::vector<int>& open_shapes, const Policy& policy) {
                 return WordProtection{known, as_enums<Protection>(protections), as_enums<Shape>(open_shapes), policy};
             }),
             py::kw_only(), "known"_a, "protections"_a, "open_shapes"_a, "policy"_a)
        .def("ruling",
             [](const WordProtection& protection, Sentence given, size_t position, py::handle form) {
                 PythonSentence sentence(given);
                 Familiarity familiarity = protection.known.familiarity(sentence[position].folded);
                 return int(protection.ruling(sentence, position, form_from(form), familiarity));
             })
        .def("name_ruling", [](const WordProtection& protection, Sentence given, size_t position) {
            std::optional<Ruling> ruling = protection.name_ruling(PythonSentence(given), position);
            return ruling ? std::optional(int(*ruling)) : std::nullopt;
        });
}

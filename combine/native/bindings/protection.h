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

    explicit PythonSentence(py::handle sentence)
        : tokens(tokens_of(sentence)), compiled(as_compiled(tokens)), isolated(is_isolated(sentence)) {}

    size_t size() const { return compiled ? compiled->types.size() : tokens.size(); }
    const Token& operator[](size_t position) const {
        return compiled ? *compiled->types.at(position) : converted.emplace_back(token_from(tokens[position]));
    }
    Lettering lettering(size_t position) const {
        return compiled ? *compiled->types.at(position) : lettering_from(tokens[position]);
    }
};

FormFacts form_from(py::handle given) {
    auto [protection, has_analogy] = form_record().read(given);
    return {Protection(protection.cast<int>()), has_analogy.cast<bool>()};
}

void bind_protection(py::module_& module) {
    using Sentence = const py::tuple&;
    module.def("starts_at", [](Sentence given, size_t position) { return starts_at(PythonSentence(given), position); });
    module.def("shouts", [](Sentence given) { return shouts(PythonSentence(given)); });
    module.def("has_capitals_of_a_name",
               [](Sentence given, size_t position) { return has_capitals_of_a_name(PythonSentence(given), position); });

    py::native_enum<WordRule>(module, "WordRule", "enum.IntEnum")
        .value("SETTLED", WordRule::SETTLED)
        .value("QUESTIONED", WordRule::QUESTIONED)
        .value("REAL_WORD", WordRule::REAL_WORD)
        .value("PART_OF_NAME", WordRule::PART_OF_NAME)
        .value("NAME", WordRule::NAME)
        .value("ACRONYM", WordRule::ACRONYM)
        .value("BY_FORM", WordRule::BY_FORM)
        .value("FIXED_BY_FORM", WordRule::FIXED_BY_FORM)
        .finalize();
    py::class_<WordProtection>(module, "WordProtection")
        .def(py::init([](const KnownWords& known, const std::map<WordRule, int>& protections,
                         const std::vector<int>& open_shapes, const Policy& policy) {
                 return WordProtection{known, as_protections(protections), as_enums<Shape>(open_shapes), policy};
             }),
             py::kw_only(), "known"_a, "protections"_a, "open_shapes"_a, "policy"_a)
        .def("rule_at",
             [](const WordProtection& protection, Sentence given, size_t position, py::handle form) {
                 PythonSentence sentence(given);
                 Familiarity familiarity = protection.known.familiarity(sentence[position].folded);
                 return protection.rule_at(sentence, position, form_from(form), familiarity);
             })
        .def("name_rule", [](const WordProtection& protection, Sentence given, size_t position) {
            return protection.name_rule(PythonSentence(given), position);
        });
}

// The Python bindings of survey.h and triage.h. Their types are in combine/_native.pyi.
#pragma once
#include <pybind11/native_enum.h>

#include "bindings/first_stage.h"
#include "bindings/protection.h"
#include "rank/triage.h"

using Indexes = std::vector<size_t>;  // of tokens in the batch

// Those of the tokens that are not fixed, and for each its folded form and its protection. `form_at` is asked for the
// few whose form may protect them.
std::pair<Indexes, std::vector<std::pair<View, int>>> unprotected(Survey& survey, const Indexes& indexes,
                                                                  const WordProtection& protection,
                                                                  const py::object& form_at) {
    const Batch& batch = survey.batch;
    Indexes kept;
    std::vector<std::pair<View, int>> keys;
    for (size_t index : indexes) {
        auto [number, position] = batch.place_of(index);
        FormRuling form =
            protection.has_open_form(batch[index]) ? FormRuling{OPEN, false} : form_from(form_at(number, position));
        Ruling ruling = protection.ruling(batch.around(index), position, form, survey.facts(index).familiarity);
        if (Protection level = protection.protection(ruling, form); level != FIXED)
            kept.push_back(index), keys.emplace_back(batch[index].folded, level);
        else
            survey.stops[index] = ruling == Ruling::SETTLED ? Gate::STANDARD_WORDS : Gate::PROTECTION;
    }
    return {kept, keys};
}

void bind_survey(py::module_& module) {
    py::native_enum<Gate>(module, "Gate", "enum.Enum")
        .value("NONE", Gate::NONE)
        .value("PROTECTION", Gate::PROTECTION)
        .value("STANDARD_WORDS", Gate::STANDARD_WORDS)
        .value("CAPITALIZED_WORDS", Gate::CAPITALIZED_WORDS)
        .value("PLAIN_WORDS", Gate::PLAIN_WORDS)
        .value("TRIAGE", Gate::TRIAGE)
        .value("SCREENING", Gate::SCREENING)
        .value("CAREFUL_TEXT", Gate::CAREFUL_TEXT)
        .value("DRAFT", Gate::DRAFT)
        .value("RARE_MERGES", Gate::RARE_MERGES)
        .value("SAFE_LEAD", Gate::SAFE_LEAD)
        .value("NO_CANDIDATES", Gate::NO_CANDIDATES)
        .value("NEVER_WRITTEN", Gate::NEVER_WRITTEN)
        .finalize();

    py::class_<WordTypes>(module, "WordTypes")
        .def(py::init<const KnownWords&, std::shared_ptr<NeuralModels>, const Policy&, const EditIndex*>())
        .def(
            "confusions",
            [](const WordTypes& types, const Texts& tokens) {
                std::vector<Texts> lists(tokens.size());
                for (size_t i = 0; i < tokens.size(); ++i)
                    if (auto rivals = types.rivals(tokens[i]))
                        for (const auto& [other, log_odds] : *rivals) lists[i].push_back(other);
                return lists;
            },
            WithoutLock());

    py::class_<Triage>(module, "Triage")
        .def(
            py::init([](const Names& features, const EditIndex& edits) { return new Triage(Schema(features), edits); }))
        .def("worth_asking", &Triage::worth_asking, WithoutLock())
        .def("features", [](Triage& triage, const Survey& survey) {
            Indexes numbers, indexes;
            for (size_t number = 0; number < survey.sites.size(); ++number)
                if (const Site& site = survey.sites[number];
                    site.end - site.start == 1 && triage.applies(survey, site.start))
                    numbers.push_back(number), indexes.push_back(site.start);
            return std::pair(numbers,
                             Numpy<float>({numbers.size(), triage.size()}, triage.features(survey, indexes).data()));
        });

    py::class_<Survey>(module, "Survey")
        .def(py::init([](WordTypes& types, const py::sequence& sentences) {
                 Batch batch = to_batch(sentences);
                 py::gil_scoped_release unlocked;
                 return new Survey(types, std::move(batch));
             }),
             py::keep_alive<1, 2>())
        .def("doubtful", &Survey::doubtful, WithoutLock())
        .def("suspects", &Survey::suspects, WithoutLock())
        .def("unprotected", &unprotected)
        .def(
            "merges",
            [](Survey& survey) {
                Indexes indexes;
                std::vector<std::pair<Text, Text>> keys;
                for (auto& [index, word] : survey.merges()) {
                    indexes.push_back(index);
                    keys.emplace_back(survey.batch[index].folded + U' ' + survey.batch[index + 1].folded, word);
                }
                return std::pair(indexes, keys);
            },
            WithoutLock())
        .def("add", &Survey::add)
        .def("gate_at", [](const Survey& survey, size_t index) { return survey.stops.at(index); })
        .def_readonly("rare_merges", &Survey::rare_merges)
        .def("__len__", [](const Survey& survey) { return survey.sites.size(); })
        .def("site", [](const Survey& survey, size_t number) {
            const Site& site = survey.sites.at(number);
            auto [sentence, start, end] = survey.place_of(site);
            py::object shortlist = py::cast(std::const_pointer_cast<Shortlist>(site.shortlist));
            return site_record().make({py::int_(sentence), py::int_(start), py::int_(end), shortlist});
        });
}

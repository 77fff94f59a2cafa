// The Python bindings of shortlist.h. Their types are in combine/_native.pyi.
#pragma once
#include <unordered_map>

#include "bindings/records.h"
#include "rank/shortlist.h"

using Names = std::vector<std::string>;

Texts words_in(const std::vector<Option>& options) {
    Texts words;
    for (const Option& option : options) words.push_back(option.word);
    return words;
}

// Makes a `Candidate` of an option, with the names of its sources.
class CandidateMaker {
    Names systems;  // by their numbers
    std::unordered_map<uint64_t, py::object> sources;

    const py::object& sources_of(const Option& option) {
        py::object& found = sources[uint64_t(option.systems) << 1 | option.is_remembered];
        if (found) return found;
        py::list names;
        for (size_t number = 0; number < systems.size(); ++number)
            if (option.systems >> number & 1) names.append(systems[number]);
        if (option.is_remembered) names.append("memory");
        return found = py::tuple(names);
    }

  public:
    explicit CandidateMaker(Names systems) : systems(std::move(systems)) {}

    py::object make(const Option& option, double score) {
        return candidate_record().make(
            {py::cast(option.word), py::float_(score), sources_of(option), py::bool_(option.needs_review())});
    }
};

Request request_from(py::handle given, const py::dict& system_numbers) {
    auto [token, proposals, wanted, remembered] = request_record().read(given);
    Request request{token.cast<Text>(), wanted.cast<Texts>()};
    for (auto [system, candidates] : py::dict(py::reinterpret_borrow<py::object>(proposals))) {
        auto& list =
            request.lists.emplace_back(system_numbers[system].cast<size_t>(), std::vector<Request::Proposal>()).second;
        list.reserve(py::len(candidates));
        for (py::handle candidate : py::list(py::reinterpret_borrow<py::object>(candidates))) {
            auto [word, score, systems, review] = candidate_record().read(candidate);
            list.push_back({word.cast<Text>(), score.cast<float>(), review.cast<bool>()});
        }
    }
    if (remembered.is_none()) return request;
    request.remembered.emplace();
    for (py::handle entry : remembered) {
        auto [written, standard, times, list_rank, taught] = memory_record().read(entry);
        request.remembered->push_back(
            {standard.cast<Text>(), times.cast<int>(), list_rank.cast<int>(), taught.cast<bool>()});
    }
    return request;
}

// `find_forms` is asked once, for all the words whose forms the lexicon does not have.
std::vector<Candidates> pool(const WordStage& stage, const py::list& given, const py::dict& system_numbers,
                             const py::object& find_forms) {
    std::vector<Request> requests;
    for (py::handle request : given) requests.push_back(request_from(request, system_numbers));
    std::vector<Candidates> pooled;
    std::vector<Forms*> unknown;
    std::vector<View> unknown_words;
    {
        py::gil_scoped_release unlocked;
        for (Request& request : requests) pooled.push_back(stage.pool(std::move(request)));
        for (Candidates& candidates : pooled)
            for (size_t row : stage.add_known_forms(candidates))
                unknown.push_back(&candidates.forms[row]), unknown_words.push_back(candidates.options[row].word);
    }
    auto [unaccented, sounds] = find_forms(unknown_words).cast<std::pair<Texts, Texts>>();
    for (size_t i = 0; i < unknown.size(); ++i) *unknown[i] = {std::move(unaccented.at(i)), std::move(sounds.at(i))};
    return pooled;
}

void bind_first_stage(py::module_& module) {
    py::class_<Candidates>(module, "Candidates")
        .def_property_readonly("words", [](const Candidates& candidates) { return words_in(candidates.options); })
        .def_property_readonly("rows",
                               [](py::object self) {
                                   auto& candidates = self.cast<Candidates&>();
                                   size_t count = candidates.options.size();
                                   return Numpy<float>({count, candidates.rows.size() / count}, candidates.rows.data(),
                                                       self);
                               })
        .def("forbid", [](Candidates& candidates, size_t row) { candidates.options.at(row).is_allowed = false; });

    py::class_<CandidateMaker>(module, "CandidateMaker")
        .def(py::init<Names>())
        .def("make", [](CandidateMaker& maker, const Candidates& candidates, size_t row, double score) {
            return maker.make(candidates.options.at(row), score);
        });

    py::class_<Shortlist, std::shared_ptr<Shortlist>>(module, "Shortlist")
        .def_property_readonly("token", &Shortlist::token)
        .def_property_readonly("words", [](const Shortlist& shortlist) { return words_in(shortlist.options); });

    py::class_<WordStage>(module, "WordStage")
        .def(py::init([](const Names& features, const Names& systems, Lexicon lexicon, Memory memory,
                         const Policy& policy, const EditIndex* edits) {
            return WordStage({Schema(features), systems, lexicon, memory, policy.vowels}, policy, edits);
        }))
        .def("pool", &pool)
        .def(
            "fill",
            [](const WordStage& stage, const std::vector<Candidates*>& tokens) {
                for (Candidates* candidates : tokens) stage.features.fill(*candidates);
            },
            WithoutLock())
        .def("rank", &WordStage::rank, WithoutLock())
        .def("shortlists", &WordStage::shortlists, WithoutLock());
}

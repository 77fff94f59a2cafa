// Reads the text of a phrase table and of an ARPA model, from which smt/decoder.py derives the arrays of model.h.
//
// Both are in UTF-8, and their units stay escaped. `to_number` gives the number that some text is, or nothing.
#pragma once
#include <numeric>
#include <optional>
#include <unordered_map>

#include "model.h"

using Bytes = std::string_view;

// Removes what stands before the first separator, and that too. Without one, it takes all.
inline Bytes take_until(Bytes& text, Bytes separator) {
    Bytes taken = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(text.size(), taken.size() + separator.size()));
    return taken;
}

inline std::invalid_argument fault(size_t line_number, const std::string& what) {
    return std::invalid_argument("line " + std::to_string(line_number) + " " + what);
}

inline double required(std::optional<double> number, size_t line_number) {
    if (!number) throw fault(line_number, "has a score that is no number");
    return *number;
}

// List i is numbers[starts[i]:starts[i + 1]].
struct NumberLists {
    std::vector<uint32_t> numbers, starts{0};

    size_t size() const { return starts.size() - 1; }
    const uint32_t* begin(size_t list) const { return numbers.data() + starts[list]; }
    const uint32_t* end(size_t list) const { return numbers.data() + starts[list + 1]; }
    void end_list() { starts.push_back(numbers.size()); }
};

// Lines of `source ||| target ||| scores`. Any further columns are passed over.
struct PhraseRows {
    std::vector<std::string> units;  // each once
    NumberLists sources, targets;    // of units
    std::vector<double> scores;      // row by row

    template <class ToNumber>
    PhraseRows(Bytes text, ToNumber to_number) {
        std::unordered_map<Bytes, uint32_t> known;
        for (size_t line_number = 1; !text.empty(); ++line_number) {
            Bytes line = take_until(text, "\n");
            if (line.empty()) continue;
            for (NumberLists* lists : {&sources, &targets}) {
                for (Bytes side = take_until(line, " ||| "); !side.empty();) {
                    auto [entry, is_new] = known.try_emplace(take_until(side, " "), units.size());
                    if (is_new) units.emplace_back(entry->first);
                    lists->numbers.push_back(entry->second);
                }
                lists->end_list();
            }
            for (Bytes cells = take_until(line, " ||| "); !cells.empty();)
                if (Bytes cell = take_until(cells, " "); !cell.empty())
                    scores.push_back(required(to_number(cell), line_number));
            if (scores.size() != sources.size() * PhraseTable::SCORES_PER_PHRASE)
                throw fault(line_number, "does not have four scores");
        }
    }
};

// In the order of `PhraseTable`. Phrases that spell the same are ordered by their units.
struct SortedPhrases {
    std::vector<uint32_t> rows;
    Texts keys, targets;
    NumberLists units;  // of each target

    // `spellings` has the text of each unit.
    SortedPhrases(const PhraseRows& table, const Texts& spellings) : rows(table.sources.size()) {
        auto spell = [&](const NumberLists& lists, size_t row, Text& text) {
            std::for_each(lists.begin(row), lists.end(row), [&](uint32_t unit) { text += spellings.at(unit); });
        };
        Texts unsorted(rows.size());
        for (size_t row = 0; row < rows.size(); ++row) {
            spell(table.sources, row, unsorted[row]);
            spell(table.targets, row, unsorted[row] += PhraseTable::SEPARATOR);
        }
        const NumberLists& all = table.targets;
        std::iota(rows.begin(), rows.end(), 0);
        std::stable_sort(rows.begin(), rows.end(), [&](uint32_t a, uint32_t b) {
            if (int order = unsorted[a].compare(unsorted[b])) return order < 0;
            return std::lexicographical_compare(all.begin(a), all.end(a), all.begin(b), all.end(b),
                                                [&](uint32_t x, uint32_t y) { return spellings[x] < spellings[y]; });
        });
        for (uint32_t row : rows) {
            keys.push_back(std::move(unsorted[row]));
            spell(all, row, targets.emplace_back());
            units.numbers.insert(units.numbers.end(), all.begin(row), all.end(row)), units.end_list();
        }
    }
};

// N-grams are numbered in the order of the file. Both `write_arpa` and lmplz list the special units first.
struct ArpaModel {
    std::vector<NgramModel::Ngram> ngrams;
    std::vector<uint64_t> slots;                       // of `NgramModel::index`
    std::vector<std::pair<Bytes, uint32_t>> unigrams;  // with their numbers

    template <class ToNumber>
    ArpaModel(Bytes text, ToNumber to_number) {
        std::vector<Bytes> names;
        std::vector<size_t> line_numbers;
        std::unordered_map<Bytes, int32_t> numbers(std::count(text.begin(), text.end(), '\n'));
        for (size_t line_number = 1; !text.empty(); ++line_number) {
            Bytes line = take_until(text, "\n"), probability = take_until(line, "\t"), name = take_until(line, "\t");
            if (probability.empty() || name.empty()) continue;
            numbers[name] = names.size(), names.push_back(name);
            // The file has logarithms to base 10, and the decoder natural ones.
            auto natural = [&](Bytes cell) { return float(required(to_number(cell), line_number) * M_LN10); };
            ngrams.push_back({natural(probability), line.empty() ? 0 : natural(line)});
            line_numbers.push_back(line_number);
        }
        auto number_of = [&](Bytes name) {
            auto found = numbers.find(name);
            return found == numbers.end() ? NgramModel::NO_CONTEXT : found->second;
        };
        std::vector<uint64_t> keys;
        std::vector<bool> is_extended(names.size());
        for (size_t i = 0; i < names.size(); ++i) {
            Bytes name = names[i], rest = name;
            size_t space = name.rfind(' ');
            int32_t context = space == Bytes::npos ? NgramModel::NO_CONTEXT : number_of(name.substr(0, space));
            if (space == Bytes::npos) unigrams.emplace_back(name, i);
            if (context != NgramModel::NO_CONTEXT) is_extended[context] = true;
            int32_t last = number_of(name.substr(space + 1));
            if (last == NgramModel::NO_CONTEXT) throw fault(line_numbers[i], "ends in a unit that is no unigram");
            keys.push_back(NgramModel::key(context, last));
            take_until(rest, " ");
            ngrams[i].shorter = number_of(rest), ngrams[i].state = NgramModel::NO_CONTEXT;
        }
        slots = HashIndex::build(keys);
        // An n-gram is a state if it can affect what follows.
        for (size_t i = 0; i < names.size(); ++i)
            if (auto& ngram = ngrams[i]; ngram.backoff || is_extended[i])
                ngram.state = i;
            else if (ngram.shorter != NgramModel::NO_CONTEXT)
                ngram.state = ngrams[ngram.shorter].state;
    }
};

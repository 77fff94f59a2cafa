// Builds candidates from a token's own letters, since the systems propose only what the lexicon holds.
//
// A compound is mended in one of its parts: `garten` and `shlauch` give `gartenschlauch`. And the letters that writers
// put for others are respelled wherever they stand: `tuerschloesser` gives `türschlösser`.
#pragma once
#include "rank/candidates.h"

class Builder {
    static constexpr float EDIT_COST = 5;         // in `Parts::score`
    static constexpr size_t MOST_NEIGHBOURS = 5;  // of one part
    static constexpr size_t MOST_PLACES = 6;      // that are respelled, in every combination

    struct Found {
        Text word;
        Built built;
        float merit;
    };

    Lexicon lexicon;
    Memory memory;
    EditIndex edits;
    Policy::Building limits;
    Compounds compounds;

    bool has_compounds() const { return !limits.linking_letters.empty(); }

    Texts neighbours(View part) const {
        Texts found;
        if (part.size() < limits.shortest_part) return found;
        int distance = part.size() >= limits.long_part ? 2 : 1;
        for (auto& [word, score] :
             edits.closest(Text(part), distance, {}, 0, lexicon.priors, 1 / EDIT_COST, MOST_NEIGHBOURS))
            found.push_back(std::move(word));
        for (Remembered& entry : memory.look_up(part))
            if (!has_space(entry.standard) && Distance(part).to(entry.standard) <= 2)
                found.push_back(std::move(entry.standard));
        return found;
    }

    // Other words with the same linking letters, and the same word with others.
    Texts other_modifiers(View form) const {
        Texts found;
        auto add = [&](View stem, View link) {
            if (Compounds::can_link(stem, link)) found.push_back(Text(stem) + Text(link));
        };
        compounds.for_each_stem(form, [&](View stem, View link) {
            for (const Text& word : neighbours(stem)) add(word, link);
            if (!lexicon.is_standard(stem)) return;
            add(stem, {});
            for (const Text& other : limits.linking_letters) add(stem, other);
        });
        std::sort(found.begin(), found.end());
        found.erase(std::unique(found.begin(), found.end()), found.end());
        return found;
    }

    Mending mending(View written, View meant) const {
        bool is_remembered = false;
        memory.for_each(hash_text(written), [&](View standard, auto...) { is_remembered |= standard == meant; });
        return {float(meant.size()), float(lexicon.log_frequency(meant) - lexicon.log_frequency(written)),
                float(lexicon.is_standard(written)), float(is_remembered)};
    }

    // The compounds that differ from the token in one part, and that read better than it does.
    std::vector<Found> mended(View token, const std::vector<Parts>& before, const Parts& own) const {
        std::vector<Parts> after = compounds.endings(token);
        after.back() = Parts::none();
        std::vector<Found> found;
        for (size_t start = 0; start < token.size(); ++start)
            for (size_t end = start + limits.shortest_part; before[start] && end <= token.size(); ++end) {
                bool is_head = end == token.size();
                Parts others = before[start] + after[end];
                if (!others || !others.count || !(own < others)) continue;
                View written = token.substr(start, end - start);
                Distance distance(written);
                for (const Text& meant : is_head ? neighbours(written) : other_modifiers(written)) {
                    if (meant == written) continue;
                    Parts parts = others + (is_head ? compounds.head(meant) : compounds.modifier(meant));
                    if (own < parts && parts.count <= int(limits.most_parts))
                        found.push_back({Text(token.substr(0, start)) + meant + Text(token.substr(end)),
                                         {parts, mending(written, meant)},
                                         parts.score - EDIT_COST * distance.to(meant)});
                }
            }
        return found;
    }

    // The token with each combination of its respellings, itself first.
    Texts variants(View token) const {
        Texts all{Text()};
        for (size_t at = 0; at < token.size();) {
            View written = token.substr(at, 1), meant;
            for (const auto& [from, to] : limits.respellings)
                if (from.size() >= written.size() && starts_with(token.substr(at), from)) written = from, meant = to;
            size_t count = all.size();
            bool branches = !meant.empty() && count < (1u << MOST_PLACES);
            for (size_t i = 0; i < count; ++i) {
                if (branches) all.push_back(all[i] + Text(meant));
                all[i] += written;
            }
            at += written.size();
        }
        return all;
    }

    // Those variants that somebody has written, or that are compounds.
    std::vector<Found> respelled(View token) const {
        std::vector<Found> found;
        for (Text& word : variants(token)) {
            if (word == token) continue;
            Parts parts = has_compounds() ? compounds.whole(word, compounds.beginnings(word)) : Parts();
            float known = std::max(lexicon.log_prior(word), lexicon.log_frequency(word));
            if (parts || known > Lexicon::UNKNOWN)
                found.push_back({std::move(word), {parts}, known > Lexicon::UNKNOWN ? known : parts.score - EDIT_COST});
        }
        return found;
    }

    // Adds the best few, each once, and returns their rows.
    static std::vector<size_t> add_best(std::vector<Found> found, size_t most, Candidates& candidates) {
        std::stable_sort(found.begin(), found.end(), [](auto& a, auto& b) { return a.merit > b.merit; });
        std::vector<size_t> rows;
        for (size_t i = 0; i < found.size() && rows.size() < most; ++i) {
            size_t row = candidates.row_of(std::move(found[i].word));
            if (std::find(rows.begin(), rows.end(), row) != rows.end()) continue;
            rows.push_back(row);
            candidates.built.resize(candidates.options.size());
            candidates.built[row] = found[i].built;
        }
        return rows;
    }

  public:
    Builder(const Lexicon& lexicon, const Memory& memory, const EditIndex& edits, const Policy::Building& limits)
        : lexicon(lexicon), memory(memory), edits(edits), limits(limits), compounds(lexicon, edits.strings, limits) {}

    // A standard word gets none.
    void add_to(Candidates& candidates) const {
        const Text token = candidates.options[0].word;
        if (lexicon.is_standard(token) || has_space(token)) return;
        candidates.relatives = compounds.relatives(token);
        candidates.built.resize(candidates.options.size());
        std::vector<size_t> rows = add_best(respelled(token), limits.most_respelled, candidates);
        if (has_compounds() && token.size() > 2 * limits.shortest_part) {
            std::vector<Parts> before = compounds.beginnings(token);
            Parts own = candidates.built[0].parts = compounds.whole(token, before);
            add_best(mended(token, before, own), limits.most_mended, candidates);
        }
        for (size_t row : rows) candidates.built[row].is_respelled = true;
    }
};

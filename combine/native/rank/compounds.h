// Reads a word as a compound: one or more modifiers, each with its linking letters, and then a head.
//
// No list says which linking letters a modifier takes. The lexicon's own compounds show it: many of them begin with
// `arbeits`, and hardly any with `arbeit`. They also show stems that are no words, such as the `schul` of `schulhof`.
#pragma once
#include "distance.h"
#include "lexicon.h"
#include "text/policy.h"

// Some parts in a row.
struct Parts {
    float score = NEVER;  // about the logarithm of their probability; NEVER if the letters cannot be read so
    int count = 0, unattested = 0;
    float rarest_prior = 0;
    float fewest_compounds = INFINITY;  // that begin with any one of the modifiers

    static Parts none() { return {0}; }
    explicit operator bool() const { return score > NEVER; }
    bool operator<(const Parts& other) const { return score < other.score; }
    Parts operator+(const Parts& next) const {
        return {score + next.score, count + next.count, unattested + next.unattested,
                std::min(rarest_prior, next.rarest_prior), std::min(fewest_compounds, next.fewest_compounds)};
    }
};

class Compounds {
    // These define `Parts::score`, which saved forests hold.
    static constexpr float COMMON_PRIOR = -9;  // commoner words are function words, and no likelier as parts
    static constexpr float UNATTESTED_COST = 2, LOG_COMPOUNDS = 11;
    static constexpr float UNSEEN_MODIFIER = 0.5, UNSEEN_LINK = 0.3;  // in compounds, for a common word
    static constexpr size_t SAMPLED_WORDS = 48;

    Lexicon lexicon;
    Strings words;  // the lexicon's, which are sorted
    Policy::Building limits;

    // The indices of the words that begin with `start`.
    std::pair<size_t, size_t> range(View start) const {
        auto first_not = [&](size_t low, auto holds) {
            for (size_t high = words.size(); low < high;)
                if (size_t middle = (low + high) / 2; holds(words[middle]))
                    low = middle + 1;
                else
                    high = middle;
            return low;
        };
        size_t first = first_not(0, [&](View word) { return word < start; });
        if (first == words.size() || !starts_with(words[first], start)) return {first, first};
        return {first, first_not(first, [&](View word) { return starts_with(word, start); })};
    }

    // How many of the words that begin with `start` go on in a way that is wanted. Many are only sampled.
    template <class Wanted>
    float count_after(View start, Wanted is_wanted) const {
        auto [first, last] = range(start);
        size_t step = 1 + (last - first) / SAMPLED_WORDS, count = 0;
        for (size_t i = first; i < last; i += step)
            count += lexicon.priors[i] > NEVER && is_wanted(words[i].substr(start.size()));
        return count * step;
    }

  public:
    Compounds(const Lexicon& lexicon, const Strings& words, const Policy::Building& limits)
        : lexicon(lexicon), words(words), limits(limits) {}

    // How many other words differ from this one only in their last letters, as its inflected forms do.
    float relatives(View word) const {
        constexpr size_t ENDING = 2, LONGEST_OTHER_ENDING = 4, SHORTEST_STEM = 4;
        if (word.size() < SHORTEST_STEM + ENDING) return NOT_A_NUMBER;
        View stem = word.substr(0, word.size() - ENDING), own = word.substr(stem.size());
        return count_after(stem, [&](View ending) { return ending.size() <= LONGEST_OTHER_ENDING && ending != own; });
    }

    Parts head(View word) const {
        int index = word.size() >= limits.shortest_part ? lexicon.find(word) : -1;
        if (index < 0) return {};
        float prior = lexicon.priors[index];
        // Most short strings are in some frequency list.
        if (word.size() == limits.shortest_part && prior < limits.prior_of_a_short_part) return {};
        bool is_unattested = !lexicon.is_standard(word);
        return {std::min(prior, COMMON_PRIOR) - UNATTESTED_COST * is_unattested, 1, is_unattested, prior};
    }

    // `form` includes its linking letters.
    Parts modifier(View form) const {
        if (form.size() < limits.shortest_part) return {};
        float compounds = count_after(
            form, [&](View rest) { return rest.size() > limits.shortest_part && lexicon.is_standard(rest); });
        Parts word;
        for_each_stem(form, [&](View stem, View link) {
            Parts found = head(stem);
            found.score += link.empty() ? 0 : 2 * std::log(UNSEEN_LINK);
            word = std::max(word, found);
        });
        if (!word && compounds < limits.fewest_compounds) return {};
        float unseen = UNSEEN_MODIFIER * std::exp((word.score - COMMON_PRIOR) / 2);
        return {std::log(compounds + unseen) - LOG_COMPOUNDS, 1, !word || word.unattested, word ? word.rarest_prior : 0,
                compounds};
    }

    // Linking letters never double the last letter of their stem.
    static bool can_link(View stem, View link) { return link.empty() || stem.back() != link.front(); }

    // Calls visit(stem, linking letters) for each way to take such letters off, and for the form as it is.
    template <class Visit>
    void for_each_stem(View form, Visit visit) const {
        visit(form, View());
        for (View link : limits.linking_letters)
            if (size_t cut = form.size() - link.size();
                form.size() > link.size() && form.substr(cut) == link && can_link(form.substr(0, cut), link))
                visit(form.substr(0, cut), link);
    }

    // For each position, the best reading of the letters before it as modifiers.
    std::vector<Parts> beginnings(View word) const {
        std::vector<Parts> best(word.size() + 1);
        best[0] = Parts::none();
        for (size_t start = 0; start < word.size(); ++start)
            for (size_t end = start + 1; best[start] && end + limits.shortest_part <= word.size(); ++end)
                best[end] = std::max(best[end], best[start] + modifier(word.substr(start, end - start)));
        return best;
    }

    // For each position but the first, the best reading of the letters from it on, which ends in a head.
    std::vector<Parts> endings(View word) const {
        std::vector<Parts> best(word.size() + 1);
        for (size_t start = word.size(); start-- > 1;) {
            best[start] = head(word.substr(start));
            for (size_t end = start + 1; end < word.size(); ++end)
                if (best[end])
                    best[start] = std::max(best[start], modifier(word.substr(start, end - start)) + best[end]);
        }
        return best;
    }

    // Its best reading as two parts or more, given its `beginnings`.
    Parts whole(View word, const std::vector<Parts>& before) const {
        Parts best;
        for (size_t start = 1; start < word.size(); ++start)
            if (before[start]) best = std::max(best, before[start] + head(word.substr(start)));
        return best;
    }
};

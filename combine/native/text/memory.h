// The remembered training pairs. text/memory.py builds the tables, and says what the fields mean.
#pragma once
#include "lexicon.h"

struct Remembered {
    Text standard;
    int times, list_rank;
    bool taught;
};

// How the training pairs treated one token.
struct Outcomes {
    int kept = 0, changed = 0;  // times in running text
    bool has_change = false, has_taught_change = false;
};

struct Memory {
    static constexpr size_t CELLS = 3;  // in a row of `numbers`
    HashIndex tokens;
    Array<int64_t> starts;
    Strings standards;
    Array<int32_t> numbers;
    HashIndex answers;
    Array<float> answer_counts;  // how many different tokens were corrected to each

    // Calls visit(standard, times, list rank, taught) for what the token became, likeliest first. It may have stayed.
    template <class Visit>
    void for_each(uint64_t token_hash, Visit visit) const {
        if (int index = tokens.find(token_hash); index >= 0)
            for (int64_t row = starts[index]; row < starts[index + 1]; ++row) {
                const int32_t* cells = numbers.data + CELLS * row;
                visit(standards[row], cells[0], cells[1], bool(cells[2]));
            }
    }

    std::vector<Remembered> look_up(View token) const {
        std::vector<Remembered> entries;
        for_each(hash_text(token), [&](View standard, auto... rest) { entries.push_back({Text(standard), rest...}); });
        return entries;
    }

    bool teaches(uint64_t token_hash) const {
        bool is_taught = false;
        for_each(token_hash, [&](View, int, int, bool taught) { is_taught |= taught; });
        return is_taught;
    }

    Outcomes outcomes(View token) const {
        Outcomes all;
        for_each(hash_text(token), [&](View standard, int times, int, bool taught) {
            bool is_change = standard != token;
            (is_change ? all.changed : all.kept) += times;
            all.has_change |= is_change, all.has_taught_change |= is_change && taught;
        });
        return all;
    }
};

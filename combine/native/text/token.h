// A token apart from its position, as text/tokens.py has it.
#pragma once
#include "lexicon.h"
#include "unicode.h"

enum Shape : uint8_t { CASELESS, LOWER, TITLE, UPPER, MIXED };  // as in text/tokens.py
enum Protection : uint8_t { FIXED, LIMITED, OPEN };             // as in text/protection/rules.py

// The little that a pass over a whole sentence reads of each token.
struct Lettering {
    Shape shape;
    Protection protection;
    bool is_one_character;
};

struct Token : Lettering {
    bool ends_sentence;
    // The next three go by how it is written.
    bool is_inside_sentence;  // so that the word after it would not usually have a capital
    bool is_ascii_word;
    bool goes_on_in_digits;  // after its first character
    Text folded;
    TextHash hash;

    Token(View written, Text folded_form, Shape shape, Protection protection, bool ends_sentence, bool is_word)
        : Lettering{shape, protection, written.size() <= 1},
          ends_sentence(ends_sentence),
          is_inside_sentence(is_word || View(U",;&").find(written) != View::npos),
          is_ascii_word(!written.empty() && is_ascii(written) &&
                        std::all_of(written.begin(), written.end(), is_letter)),
          goes_on_in_digits(!is_one_character && std::all_of(written.begin() + 1, written.end(), is_digit)),
          folded(std::move(folded_form)),
          hash(TextHash().with(folded)) {}
};

inline Shape shape_of(View written) {
    auto any = [](View text, auto holds) { return std::any_of(text.begin(), text.end(), holds); };
    if (!any(written, is_title)) {
        bool has_small = any(written, is_lower), has_capital = any(written, is_upper);
        if (has_small && !has_capital) return LOWER;
        if (has_capital && !has_small) return written.size() > 1 ? UPPER : TITLE;
    }
    if (!any(written, has_lower_case)) return CASELESS;
    return is_upper(written[0]) && !any(written.substr(1), has_lower_case) ? TITLE : MIXED;
}

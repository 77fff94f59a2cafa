// A token apart from its position, as text/tokens.py has it.
#pragma once
#include "tables.h"
#include "unicode.h"

enum Shape : uint8_t { CASELESS, LOWER, TITLE, UPPER, MIXED };  // as in text/tokens.py
enum Protection : uint8_t { FIXED, LIMITED, OPEN };             // as in text/protection/rules.py

struct Token {
    Text folded;
    Shape shape;
    Protection protection;
    bool ends_sentence;
    TextHash hash = TextHash().with(folded);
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

// Unicode's classes of characters, as Python's `str` has them. The bindings define these.
#pragma once

inline bool is_alphanumeric(char32_t letter);
inline bool is_decimal(char32_t letter);  // as `\d` matches
inline bool is_digit(char32_t letter);    // raised digits too
inline bool is_letter(char32_t letter);
inline bool is_space(char32_t letter);
inline bool is_lower(char32_t letter);
inline bool is_upper(char32_t letter);
inline bool is_title(char32_t letter);        // as `ǅ`, which is neither
inline bool has_lower_case(char32_t letter);  // other than itself

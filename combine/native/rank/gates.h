// The gates at which compiled code can stop a token. rank/gates.py has the step and the reason of each, by these names.
#pragma once
#include <cstdint>

enum class Gate : uint8_t {
    NONE,
    PROTECTION,
    STANDARD_WORDS,
    CAPITALIZED_WORDS,
    PLAIN_WORDS,
    TRIAGE,
    SCREENING,
    CAREFUL_TEXT,
    DRAFT,
    RARE_MERGES,
    SAFE_LEAD,
    NO_CANDIDATES,
    NEVER_WRITTEN,
};

// The gates at which compiled code can stop a token. rank/gates.py has the step and the reason of each, by these names.
#pragma once
#include <cstdint>

enum class Gate : uint8_t {
    NONE,
    PROTECTION,
    STANDARD_WORDS,
    TRIAGE,
    SCREENING,
    DRAFT,
    NO_CANDIDATES,
    NEVER_WRITTEN,
};

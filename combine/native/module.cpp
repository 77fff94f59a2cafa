// All bindings are compiled together, since reading pybind11 takes longer than compiling any one of them.
#include "bindings/context.h"
#include "bindings/policy.h"
#include "bindings/ranker.h"
#include "bindings/sentences.h"

PYBIND11_MODULE(_native, module) {
    py::module_::import("blockseg._native");
    bind_policy(module);
    bind_context(module);
    bind_ranker(module);
    bind_first_stage(module);
    bind_survey(module);
    bind_tokens(module);
    bind_sentences(module);
    bind_protection(module);
}

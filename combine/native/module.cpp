// All bindings are compiled together, since reading pybind11 takes longer than compiling any one of them.
#include "bindings/context.h"
#include "bindings/cutter.h"
#include "bindings/ranker.h"

PYBIND11_MODULE(_native, module) {
    py::module_::import("blockseg._native");
    bind_context(module);
    bind_ranker(module);
    bind_tokens(module);
    bind_cutter(module);
}

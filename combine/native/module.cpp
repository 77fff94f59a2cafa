#include "describe.h"
#include "forest.h"
#include "suffixes.h"

PYBIND11_MODULE(_native, module) {
    py::module_::import("blockseg._native");

#define AS_NAME(name) #name,
    module.attr("COLUMNS") = std::vector<std::string>{COLUMNS(AS_NAME)};
    module.attr("MISSING") = MISSING;

    py::class_<Describer>(module, "Describer")
        .def(py::init<const HashIndex&, const HashIndex&, const HashIndex&, Numpy<float>, Numpy<float>, Numpy<float>,
                      Numpy<uint8_t>>())
        .def("describe", &Describer::describe);

    py::class_<Forest>(module, "Forest")
        .def(py::init<Numpy<uint16_t>, Numpy<float>, Numpy<float>>())
        .def_readonly_static("DEPTH", &Forest::DEPTH)
        .def_readonly_static("TOGETHER", &Forest::TOGETHER)
        .def("score", &Forest::score);

    py::class_<SuffixArray>(module, "SuffixArray")
        .def(py::init<Numpy<uint32_t>, Numpy<uint32_t>>())
        .def("count", &SuffixArray::count)
        .def("coverage", &SuffixArray::coverage)
        .def("fill_gaps", &SuffixArray::fill_gaps);
}

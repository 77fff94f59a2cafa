// How strings and arrays pass between Python and C++. Only the files named module.cpp include this.
#pragma once
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "tables.h"

namespace py = pybind11;

template <class T>
using Numpy = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
Numpy<T> to_numpy(const std::vector<T>& values) {
    return Numpy<T>(values.size(), values.data());
}

// pybind11's own conversion goes through a codec, which is slower and refuses lone surrogates.
template <>
struct pybind11::detail::type_caster<Text> {
    PYBIND11_TYPE_CASTER(Text, const_name("str"));
    bool load(handle source, bool) {
        if (!PyUnicode_Check(source.ptr())) return false;
        value.resize(PyUnicode_GET_LENGTH(source.ptr()));
        return PyUnicode_AsUCS4(source.ptr(), reinterpret_cast<Py_UCS4*>(value.data()), value.size(), 0) != nullptr;
    }
    static handle cast(const Text& text, return_value_policy, handle) {
        return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, text.data(), text.size());
    }
};

// The NumPy array is not copied unless its type or order differs. Drop the last `Array` under the interpreter lock.
template <class T>
struct pybind11::detail::type_caster<Array<T>> {
    PYBIND11_TYPE_CASTER(Array<T>, const_name("numpy.ndarray"));
    bool load(handle source, bool) {
        auto array = std::make_shared<Numpy<T>>(Numpy<T>::ensure(source));
        if (!*array || !array->ndim()) return false;
        value = {array->data(), size_t(array->size()), size_t(array->shape(0)), array};
        return true;
    }
};

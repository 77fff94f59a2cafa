// How strings and arrays pass between Python and C++. Only a module.cpp and its folder bindings/ include this.
#pragma once
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "tables.h"
#include "unicode.h"

namespace py = pybind11;

// Lets other threads run Python meanwhile. The function must not touch a Python object, nor drop the last `Array`.
using WithoutLock = py::call_guard<py::gil_scoped_release>;

// These only read tables, so they need no lock.
inline bool is_alphanumeric(char32_t letter) { return Py_UNICODE_ISALNUM(letter); }
inline bool is_decimal(char32_t letter) { return Py_UNICODE_ISDECIMAL(letter); }
inline bool is_digit(char32_t letter) { return Py_UNICODE_ISDIGIT(letter); }
inline bool is_letter(char32_t letter) { return letter < 128 ? Py_ISALPHA(letter) : Py_UNICODE_ISALPHA(letter); }
inline bool is_space(char32_t letter) { return Py_UNICODE_ISSPACE(letter); }
inline bool is_lower(char32_t letter) { return Py_UNICODE_ISLOWER(letter); }
inline bool is_upper(char32_t letter) { return Py_UNICODE_ISUPPER(letter); }
inline bool is_title(char32_t letter) { return Py_UNICODE_ISTITLE(letter); }
inline bool has_lower_case(char32_t letter) { return Py_UNICODE_TOLOWER(letter) != letter; }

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

// A view that Python passes in lasts as long as the call.
template <>
struct pybind11::detail::type_caster<View> {
    PYBIND11_TYPE_CASTER(View, const_name("str"));
    type_caster<Text> text;
    bool load(handle source, bool convert) {
        bool is_loaded = text.load(source, convert);
        value = static_cast<Text&>(text);
        return is_loaded;
    }
    static handle cast(View view, return_value_policy, handle) {
        return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, view.data(), view.size());
    }
};

// From a memoryview of the right type, which needs no NumPy, or from a NumPy array. That is not copied unless its type
// or order differs. Drop the last `Array` under the interpreter lock.
template <class T>
struct pybind11::detail::type_caster<Array<T>> {
    PYBIND11_TYPE_CASTER(Array<T>, const_name("numpy.ndarray"));
    bool load(handle source, bool) {
        if (PyMemoryView_Check(source.ptr())) {
            auto view = std::make_shared<buffer_info>(reinterpret_borrow<buffer>(source).request());
            if (!view->ndim || !view->template item_type_is_equivalent_to<T>() ||
                !PyBuffer_IsContiguous(view->view(), 'C'))
                return false;
            value = {static_cast<const T*>(view->ptr), size_t(view->size), size_t(view->shape[0]), view};
            return true;
        }
        auto array = std::make_shared<Numpy<T>>(Numpy<T>::ensure(source));
        if (!*array || !array->ndim()) return false;
        value = {array->data(), size_t(array->size()), size_t(array->shape(0)), array};
        return true;
    }
};

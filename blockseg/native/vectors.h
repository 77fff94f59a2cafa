// Runs a hot loop with the widest vector instructions that the processor has.
//
// `vectorized(work)` compiles `work`, and all that it calls, once for each of the structs below, and passes it the one
// that it chose. All must give the same numbers, so `work` may not sum floats across the lanes of a vector.
// The environment variable BLOCKNORM_VECTORS (portable, avx2) sets a narrower limit.
#pragma once
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string_view>

struct Portable {
    static constexpr size_t LANES = 4;  // of floats
    using Floats = float __attribute__((vector_size(16), aligned(1), may_alias));
    using Ints = int32_t __attribute__((vector_size(16), aligned(1), may_alias));
    using Shorts = uint16_t __attribute__((vector_size(16), aligned(1), may_alias));

    // Adds to each sum a pair of neighbouring values, times a pair of factors.
    static void add_pair_products(Ints& sums, const int16_t* values, const int16_t* factors) {
        for (size_t i = 0; i < LANES; ++i) sums[i] += values[2 * i] * factors[0] + values[2 * i + 1] * factors[1];
    }

    static void raise_to(Floats& values, const Floats& others) { values = values > others ? values : others; }

    // Adds to each sum the value with its number in a table of 64.
    static void add_from_64(Floats& sums, const float* table, const uint8_t* numbers) {
        sums += Floats{table[numbers[0]], table[numbers[1]], table[numbers[2]], table[numbers[3]]};
    }

    // Adds `value` to each of 64 bytes whose bit is set.
    static void add_where(uint8_t* bytes, uint64_t bits, uint8_t value) {
        using Bytes = uint8_t __attribute__((vector_size(16), aligned(1), may_alias));
        using Halves = uint64_t __attribute__((vector_size(16)));
        constexpr uint64_t IN_EVERY_BYTE = 0x0101010101010101;
        constexpr Bytes OWN_BITS = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
        for (size_t i = 0; i < 64; i += sizeof(Bytes)) {
            auto spread = Bytes(Halves{uint8_t(bits >> i) * IN_EVERY_BYTE, uint8_t(bits >> (i + 8)) * IN_EVERY_BYTE});
            *reinterpret_cast<Bytes*>(bytes + i) += Bytes((spread & OWN_BITS) == OWN_BITS) & value;
        }
    }

    // Bit i is set if values[i] is above the limit.
    static uint32_t lanes_above(const float* values, float limit) {
        uint32_t bits = 0;
        for (size_t i = 0; i < LANES; ++i) bits |= uint32_t(values[i] > limit) << i;
        return bits;
    }
};

#if defined(__x86_64__)
#include <immintrin.h>
#define WITH_AVX2 __attribute__((target("avx2,bmi")))
#define WITH_AVX512 __attribute__((target("avx2,bmi,avx512f,avx512bw,avx512vl,avx512dq")))

inline int32_t both(const int16_t* pair) {
    int32_t bits;
    __builtin_memcpy(&bits, pair, sizeof bits);
    return bits;
}

struct Avx2 {
    static constexpr size_t LANES = 8;
    using Floats = float __attribute__((vector_size(32), aligned(1), may_alias));
    using Ints = int32_t __attribute__((vector_size(32), aligned(1), may_alias));
    using Shorts = uint16_t __attribute__((vector_size(32), aligned(1), may_alias));
    WITH_AVX2 static void add_pair_products(Ints& sums, const int16_t* values, const int16_t* factors) {
        sums +=
            Ints(_mm256_madd_epi16(__m256i(*reinterpret_cast<const Ints*>(values)), _mm256_set1_epi32(both(factors))));
    }
    WITH_AVX2 static void raise_to(Floats& values, const Floats& others) { values = _mm256_max_ps(values, others); }
    WITH_AVX2 static void add_from_64(Floats& sums, const float* table, const uint8_t* numbers) {
        auto at = [&](size_t i) { return table[numbers[i]]; };
        sums += Floats{at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)};
    }
    WITH_AVX2 static void add_where(uint8_t* bytes, uint64_t bits, uint8_t value) {
        Portable::add_where(bytes, bits, value);
    }
    WITH_AVX2 static uint32_t lanes_above(const float* values, float limit) {
        return _mm256_movemask_ps(_mm256_cmp_ps(_mm256_loadu_ps(values), _mm256_set1_ps(limit), _CMP_GT_OQ));
    }
    template <class Work>
    WITH_AVX2 __attribute__((flatten)) static void run(Work& work) {
        work(Avx2{});
    }
};

struct Avx512 {
    static constexpr size_t LANES = 16;
    using Floats = float __attribute__((vector_size(64), aligned(1), may_alias));
    using Ints = int32_t __attribute__((vector_size(64), aligned(1), may_alias));
    using Shorts = uint16_t __attribute__((vector_size(64), aligned(1), may_alias));
    WITH_AVX512 static void add_pair_products(Ints& sums, const int16_t* values, const int16_t* factors) {
        sums +=
            Ints(_mm512_madd_epi16(__m512i(*reinterpret_cast<const Ints*>(values)), _mm512_set1_epi32(both(factors))));
    }
    WITH_AVX512 static void raise_to(Floats& values, const Floats& others) {
        values = _mm512_maskz_max_ps(0xFFFF, values, others);
    }
    WITH_AVX512 static void add_from_64(Floats& sums, const float* table, const uint8_t* numbers) {
        auto quarters = reinterpret_cast<const Floats*>(table);
        auto wide =
            Ints(_mm512_maskz_cvtepu8_epi32(0xFFFF, _mm_loadu_si128(reinterpret_cast<const __m128i*>(numbers))));
        Floats low = _mm512_permutex2var_ps(quarters[0], __m512i(wide), quarters[1]),
               high = _mm512_permutex2var_ps(quarters[2], __m512i(wide), quarters[3]);
        sums += wide < 32 ? low : high;
    }
    WITH_AVX512 static void add_where(uint8_t* bytes, uint64_t bits, uint8_t value) {
        __m512i old = _mm512_loadu_si512(bytes);
        _mm512_storeu_si512(bytes, _mm512_mask_add_epi8(old, bits, old, _mm512_set1_epi8(value)));
    }
    WITH_AVX512 static uint32_t lanes_above(const float* values, float limit) {
        return _mm512_cmp_ps_mask(_mm512_loadu_ps(values), _mm512_set1_ps(limit), _CMP_GT_OQ);
    }
    template <class Work>
    WITH_AVX512 __attribute__((flatten)) static void run(Work& work) {
        work(Avx512{});
    }
};

inline size_t widest_lanes() {
    const char* variable = std::getenv("BLOCKNORM_VECTORS");
    std::string_view limit = variable ? variable : "";
    bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi");
    bool has_avx512 =
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq");
    if (!has_avx2 || limit == "portable") return Portable::LANES;
    return has_avx512 && limit != "avx2" ? Avx512::LANES : Avx2::LANES;
}
#endif

template <class Work>
void vectorized(Work work) {
#if defined(__x86_64__)
    static const size_t lanes = widest_lanes();
    if (lanes == Avx512::LANES) return Avx512::run(work);
    if (lanes == Avx2::LANES) return Avx2::run(work);
#endif
    work(Portable{});
}

// Replaces each x of one vector by exp(x - highest), to within rounding. The library's `exp` takes one value at a time.
template <class Vectors>
void exponentiate(float* values, float highest) {
    using Floats = typename Vectors::Floats;
    using Ints = typename Vectors::Ints;
    constexpr float LOWEST = -60;  // keeps products of the results clear of the slow, tiny floats
    constexpr float LN_2_HIGH = 0.693359375f, LN_2_LOW = -2.12194440e-4f;  // a multiple of the first is exact
    constexpr int FRACTION_BITS = 23, BIAS = 127;
    Floats x = *reinterpret_cast<Floats*>(values) - highest;
    Vectors::raise_to(x, Floats{} + LOWEST);
    // exp(x) is 2 to the power of `twos`, times exp(rest), for which a few terms of the series suffice.
    Ints twos = __builtin_convertvector(x * float(M_LOG2E) - 0.5f, Ints);
    Floats whole = __builtin_convertvector(twos, Floats), rest = x - whole * LN_2_HIGH - whole * LN_2_LOW, sum = {};
    for (float factorial : {5040, 720, 120, 24, 6, 2, 1, 1}) sum = sum * rest + 1 / factorial;
    *reinterpret_cast<Floats*>(values) = sum * Floats((twos + BIAS) << FRACTION_BITS);
}

constexpr size_t rounded_up(size_t count, size_t step) { return (count + step - 1) / step * step; }

constexpr size_t CACHE_LINE_BYTES = 64;
inline void prefetch(const void* start, size_t bytes) {
    for (size_t at = 0; at < bytes; at += CACHE_LINE_BYTES) __builtin_prefetch(static_cast<const char*>(start) + at);
}

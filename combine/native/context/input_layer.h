// The first layer of the context network, which holds most of its weights.
//
// The layer is a sum of one term for each word of a window, and a term depends only on the word and its slot. So once
// a text proves long, the terms of the commonest words are computed and kept, and only rare words are multiplied out.
// Terms are whole numbers of steps, whose sum is the same in any order and whichever of them were kept.
#pragma once
#include <atomic>
#include <mutex>

#include "aligned.h"
#include "context/window.h"
#include "text/hash_cache.h"
#include "vectors.h"

// Row i stands for `scales[i]` times its bytes.
struct QuantizedRows {
    Array<int8_t> bytes;
    Array<float> scales;
};

struct Layer {
    QuantizedRows weights;  // a row for each output
    Array<float> biases;
};

class InputLayer {
    // The near words of the left side, those of the right, and then one slot for the mean of the far ones.
    static constexpr size_t SLOTS = 2 * Window::NEAR + 1, FAR_SLOT = SLOTS - 1;
    static constexpr size_t FAR_WORDS = 2 * (Window::REACH - Window::NEAR);
    static constexpr size_t OUTPUT_STRIP = 32;   // the sums in two of the widest vectors
    static constexpr size_t WORDS_TOGETHER = 4;  // that share one pass over a strip of weights
    static constexpr size_t POSITIONS_OF_A_SHORT_TEXT = 120;
    using Steps = uint16_t;  // signed, but sums must be allowed to wrap around

    QuantizedRows words;
    size_t inputs, pairs, outputs, most_common;
    AlignedVector<int16_t> weights;  // by slot, strip of outputs, pair of inputs, output and input
    std::vector<float> scales;       // in steps
    AlignedVector<Steps> shape_terms, biases;

    // The terms of the first so many words, for every slot.
    struct KeptTerms {
        size_t words = 0;
        const Steps* terms = nullptr;
    };
    AlignedVector<Steps> edge_terms;  // all that is kept at first
    mutable LargeVector<Steps> common_terms;
    mutable std::once_flag has_common_terms;
    mutable std::atomic<size_t> positions_read = 0;

    static Steps whole_steps(float steps) { return Steps(int32_t(steps + std::copysign(0.5f, steps))); }

    static void round_products(const int32_t* __restrict products, const float* __restrict scales, float scale,
                               size_t count, Steps* __restrict target) {
        for (size_t first = 0; first < count; first += OUTPUT_STRIP)
            for (size_t i = first; i < first + OUTPUT_STRIP; ++i)
                target[i] = whole_steps(products[i] * scales[i] * scale);
    }

    struct Term {  // to be computed
        uint32_t word;
        Steps* target;
    };

    size_t weight_index(size_t slot, size_t input, size_t output) const {
        size_t strip = (slot * outputs + output) / OUTPUT_STRIP;
        return ((strip * pairs + input / 2) * OUTPUT_STRIP + output % OUTPUT_STRIP) * 2 + input % 2;
    }

    // Writes `width` products for each of `count` vectors, and for some more up to a multiple of WORDS_TOGETHER.
    // They are those of `slot`, and of the following slots if the width is more than one slot's.
    template <class Vectors>
    void multiply(size_t slot, size_t width, const int16_t* vectors, size_t count, int32_t* products) const {
        using Ints = typename Vectors::Ints;
        constexpr size_t LANES = Vectors::LANES;
        for (size_t output = 0; output < width; output += 2 * LANES)
            for (size_t first = 0; first < count; first += WORDS_TOGETHER) {
                Ints sums[WORDS_TOGETHER][2];
#pragma GCC unroll 4
                for (auto& halves : sums) halves[0] = halves[1] = Ints{};
                const int16_t* strip = &weights[weight_index(slot, 0, output)];
                for (size_t pair = 0; pair < pairs; ++pair, strip += 2 * OUTPUT_STRIP)
                    for (size_t k = 0; k < WORDS_TOGETHER; ++k)
                        for (size_t half = 0; half < 2; ++half)
                            Vectors::add_pair_products(sums[k][half], strip + 2 * half * LANES,
                                                       vectors + 2 * ((first + k) * pairs + pair));
                for (size_t k = 0; k < WORDS_TOGETHER; ++k)
                    for (size_t half = 0; half < 2; ++half)
                        reinterpret_cast<Ints*>(products + (first + k) * width + output)[half] = sums[k][half];
            }
    }

    // Each target gets the terms of so many slots.
    void compute(size_t slot, size_t slots, const std::vector<Term>& terms) const {
        constexpr size_t AT_ONCE = 16;  // so that the products stay in the fastest cache
        if (terms.empty()) return;
        thread_local AlignedVector<int16_t> kept_vectors;  // to save their allocations
        thread_local AlignedVector<int32_t> kept_products;
        kept_vectors.resize(std::max(kept_vectors.size(), AT_ONCE * 2 * pairs));
        size_t width = slots * outputs;
        kept_products.resize(std::max(kept_products.size(), AT_ONCE * width));
        int16_t* vectors = kept_vectors.data();
        int32_t* products = kept_products.data();
        vectorized([&](auto instructions) {
            for (size_t first = 0; first < terms.size(); first += AT_ONCE) {
                size_t count = std::min(AT_ONCE, terms.size() - first);
                for (size_t k = 0; k < count; ++k)
                    std::copy_n(words.bytes.data + terms[first + k].word * inputs, inputs, &vectors[k * 2 * pairs]);
                multiply<decltype(instructions)>(slot, width, vectors, count, products);
                for (size_t k = 0; k < count; ++k) {
                    auto [word, target] = terms[first + k];
                    for (size_t i = 0; i < slots; ++i) {
                        float scale = words.scales[word] / (slot + i == FAR_SLOT ? FAR_WORDS : 1);
                        round_products(products + k * width + i * outputs, scales.data(), scale, outputs,
                                       target + i * outputs);
                    }
                }
            }
        });
    }

    // It leaves room for one word more, at which `prepare` first points the rare ones.
    template <class Vector>
    void keep_terms(size_t count, Vector& kept) const {
        kept.resize((count + 1) * SLOTS * outputs);
        std::vector<Term> terms(count);
        for (size_t slot = 0; slot < SLOTS; ++slot) {
            for (uint32_t word = 0; word < count; ++word) terms[word] = {word, &kept[(word * SLOTS + slot) * outputs]};
            compute(slot, 1, terms);
        }
    }

    // For reading so many more positions.
    KeptTerms kept_terms(size_t positions) const {
        if (positions_read < POSITIONS_OF_A_SHORT_TEXT && (positions_read += positions) < POSITIONS_OF_A_SHORT_TEXT)
            return {Window::EDGE + 1, edge_terms.data()};
        std::call_once(has_common_terms, [&] { keep_terms(most_common, common_terms); });
        return {most_common, common_terms.data()};
    }

    struct ItemTerms {  // where those of its word and of its letter case begin
        const Steps *word, *shape;
    };

  public:
    // What `apply_along` keeps from one sentence to the next: the terms of the rare words, since a text repeats them.
    class Sweep {
        friend class InputLayer;
        static constexpr size_t MOST_WORDS = 640, SLOTS = 2048;
        AlignedVector<Steps> terms;
        size_t used = 0;
        HashCache<const Steps*> by_word{SLOTS};
        std::vector<Term> wanted;
        std::vector<ItemTerms> items;

      public:
        // Before it serves another layer.
        void forget() { used = terms.size(); }
    };

  private:
    void find_terms(const uint32_t* items, size_t count, KeptTerms kept, ItemTerms* found, Sweep& sweep) const {
        size_t size = SLOTS * outputs;
        if (sweep.used + count * size > sweep.terms.size()) {
            sweep.terms.resize(std::max(count, Sweep::MOST_WORDS) * size);
            sweep.used = 0, sweep.by_word = HashCache<const Steps*>(Sweep::SLOTS);
        }
        sweep.wanted.clear();
        for (size_t i = 0; i < count; ++i) {
            uint32_t word = items[i] >> Window::SHAPE_BITS;
            found[i].shape = &shape_terms[items[i] % Window::SHAPES * outputs];
            if (word < kept.words) {
                prefetch(found[i].word = &kept.terms[word * size], size * sizeof(Steps));
            } else if (auto known = sweep.by_word.find(mix(SEED, word))) {
                found[i].word = *known;
            } else {
                __builtin_prefetch(words.bytes.data + word * inputs), __builtin_prefetch(words.scales.data + word);
                sweep.wanted.push_back({word, &sweep.terms[sweep.used]});
                found[i].word = sweep.by_word.add(mix(SEED, word), &sweep.terms[sweep.used]), sweep.used += size;
            }
        }
        compute(0, SLOTS, sweep.wanted);
    }

  public:
    static constexpr float STEPS_PER_UNIT = 256;  // 16 bits then reach 128, ten times the outputs of a trained layer
    static constexpr size_t TERMS = 2 * 2 * Window::NEAR + FAR_WORDS;  // a near word has a second for its letter case
    using Terms = std::array<const Steps*, TERMS>;

    // The terms of some windows. Those of rare words lie in `rare`.
    struct Prepared {
        struct Use {
            uint32_t slot, word;
            const Steps** term;
        };
        std::vector<Terms> terms;
        std::vector<Use> rare_uses;
        std::vector<Term> wanted[SLOTS];
        std::unique_ptr<Steps[]> rare;
        size_t capacity = 0;

        // Most of it is never touched, so it is not cleared.
        Steps* room_for(size_t count) {
            if (!rare || count > capacity) rare.reset(new Steps[(capacity = 2 * count) + CACHE_LINE_BYTES]);
            return reinterpret_cast<Steps*>(rounded_up(uintptr_t(rare.get()), CACHE_LINE_BYTES));
        }
    };

    // The vocabulary begins with its commonest words, and the terms of up to `most_common` are kept.
    InputLayer(QuantizedRows word_vectors, const Array<float>& shapes, const Layer& layer, size_t most_common)
        : words(word_vectors),
          inputs(words.bytes.columns()),
          pairs((inputs + 1) / 2),
          outputs(rounded_up(layer.biases.size, OUTPUT_STRIP)),
          most_common(std::min(most_common, words.bytes.rows)),
          weights(SLOTS * 2 * pairs * outputs),
          scales(outputs),
          shape_terms(FAR_SLOT * Window::SHAPES * outputs),
          biases(outputs) {
        for (size_t output = 0; output < layer.biases.size; ++output) {
            const int8_t* row = layer.weights.bytes.row(output);
            scales[output] = layer.weights.scales[output] * STEPS_PER_UNIT;
            biases[output] = whole_steps(layer.biases[output] * STEPS_PER_UNIT);
            for (size_t slot = 0; slot < SLOTS; ++slot)
                for (size_t i = 0; i < inputs; ++i) weights[weight_index(slot, i, output)] = row[slot * inputs + i];
            for (size_t slot = 0; slot < FAR_SLOT; ++slot)
                for (size_t shape = 0; shape < Window::SHAPES; ++shape) {
                    float sum = 0;
                    for (size_t i = 0; i < inputs; ++i) sum += shapes[shape * inputs + i] * row[slot * inputs + i];
                    shape_terms[(slot * Window::SHAPES + shape) * outputs + output] = whole_steps(sum * scales[output]);
                }
        }
        keep_terms(Window::EDGE + 1, edge_terms);
    }

    // How many values `apply` writes. Those beyond the layer's own outputs are 0.
    size_t size() const { return outputs; }

    // `prepared` can be used again, which saves its allocations.
    void prepare(const Window* windows, size_t count, Prepared& prepared) const {
        const KeptTerms kept = kept_terms(count);
        auto& uses = prepared.rare_uses;
        size_t use_count = 0;
        uses.resize(std::max(uses.size(), count * TERMS));
        prepared.terms.resize(count);
        for (size_t number = 0; number < count; ++number) {
            const Steps** term = prepared.terms[number].data();
            auto add_word = [&](uint32_t item, uint32_t slot) {
                uint32_t word = item >> Window::SHAPE_BITS;
                // Without a branch, which no processor could predict. A rare word's term is set further down.
                *term = kept.terms + (std::min<size_t>(word, kept.words) * SLOTS + slot) * outputs;
                uses[use_count] = {slot, word, term++};
                use_count += word >= kept.words;
            };
            const Window::Side* sides[] = {&windows[number].left, &windows[number].right};
            auto near = [&](size_t slot) { return (*sides[slot / Window::NEAR])[slot % Window::NEAR]; };
#pragma GCC unroll 8
            for (size_t slot = 0; slot < FAR_SLOT; ++slot) add_word(near(slot), slot);
#pragma GCC unroll 8
            for (size_t slot = 0; slot < FAR_SLOT; ++slot)
                *term++ = &shape_terms[(slot * Window::SHAPES + near(slot) % Window::SHAPES) * outputs];
            for (const Window::Side* side : sides)
                for (size_t i = Window::NEAR; i < Window::REACH; ++i) add_word((*side)[i], FAR_SLOT);
        }

        // A word is far from a dozen of its neighbours. A small cache finds most such repeats.
        constexpr size_t REMEMBERED = 128;
        Term recent[SLOTS][REMEMBERED] = {};
        auto& wanted = prepared.wanted;
        for (auto& terms : wanted) terms.clear();
        Steps* free = prepared.room_for(use_count * outputs);
        for (size_t i = 0; i < use_count; ++i) {
            auto [slot, word, term] = uses[i];
            Term& known = recent[slot][word % REMEMBERED];
            if (known.word != word) {
                __builtin_prefetch(words.bytes.data + word * inputs);
                wanted[slot].push_back(known = {word, free});
                free += outputs;
            }
            *term = known.target;
        }
        for (size_t slot = 0; slot < SLOTS; ++slot) compute(slot, 1, wanted[slot]);
    }

    // The other terms of a window are mostly those of the window before.
    void prefetch_near(const Terms& terms) const {
        for (size_t slot = 0; slot < FAR_SLOT; ++slot) prefetch(terms[slot], outputs * sizeof(Steps));
    }

    template <class Vectors>
    void apply(const Terms& terms, float* values) const {
        using Shorts = typename Vectors::Shorts;
        constexpr size_t LANES = sizeof(Shorts) / sizeof(Steps);
        for (size_t output = 0; output < outputs; output += LANES) {
            Shorts sum = *reinterpret_cast<const Shorts*>(&biases[output]);
#pragma GCC unroll 32
            for (const Steps* term : terms) sum += *reinterpret_cast<const Shorts*>(term + output);
            int16_t steps[LANES];
            __builtin_memcpy(steps, &sum, sizeof steps);
            for (size_t i = 0; i < LANES; ++i) values[output + i] = steps[i] * (1 / STEPS_PER_UNIT);
        }
    }

    // Writes `size()` rectified sums, in steps, for each item of one sentence. Neighbours share most of their work.
    void apply_along(const uint32_t* items, size_t count, int16_t* sums, Sweep& sweep) const {
        constexpr ptrdiff_t NEAR = Window::NEAR, REACH = Window::REACH;
        sweep.items.assign(count + 2 * REACH + 1, {&edge_terms[Window::EDGE * SLOTS * outputs], shape_terms.data()});
        ItemTerms* first = &sweep.items[REACH];
        find_terms(items, count, kept_terms(count), first, sweep);
        vectorized([&](auto instructions) {
            using Shorts = typename decltype(instructions)::Shorts;
            for (size_t output = 0; output < outputs; output += sizeof(Shorts) / sizeof(Steps)) {
                auto term = [&](const Steps* terms, size_t row) -> const Shorts& {
                    return *reinterpret_cast<const Shorts*>(terms + row * outputs + output);
                };
                Shorts far = term(biases.data(), 0);
                for (ptrdiff_t i = NEAR + 1; i <= REACH; ++i)
                    far += term(first[-i].word, FAR_SLOT) + term(first[i].word, FAR_SLOT);
                for (const ItemTerms* item = first; item < first + count; ++item) {
                    Shorts sum = far;
#pragma GCC unroll 8
                    for (ptrdiff_t slot = 0; slot < 2 * NEAR; ++slot) {
                        const ItemTerms& near = item[slot < NEAR ? -1 - slot : 1 + slot - NEAR];
                        sum += term(near.word, slot) + term(near.shape, slot * Window::SHAPES);
                    }
                    constexpr int SIGN_BIT = 15;
                    *reinterpret_cast<Shorts*>(sums + (item - first) * outputs + output) =
                        sum & ((sum >> SIGN_BIT) - 1);
                    // On each side, one word becomes far and one ceases to be.
                    far += term(item[-NEAR].word, FAR_SLOT) - term(item[-REACH].word, FAR_SLOT);
                    far += term(item[REACH + 1].word, FAR_SLOT) - term(item[NEAR + 1].word, FAR_SLOT);
                }
            }
        });
    }
};

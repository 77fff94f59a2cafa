from combine.text.cache import BatchCache


def test_a_full_cache_keeps_what_is_asked_for_again_and_drops_the_rest():
    computed = []

    def doubled(keys):
        computed.extend(keys)
        return [2 * key for key in keys]

    cache = BatchCache(doubled, 20)
    for rare in range(1, 100):
        assert cache.look_up_each([0, rare, 0]) == [0, 2 * rare, 0]
    assert computed == list(range(100))
    assert cache.look_up([99, 1]) == {99: 198, 1: 2}
    assert computed[100:] == [1]

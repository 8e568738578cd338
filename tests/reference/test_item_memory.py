import hashlib

import numpy as np
import pytest

from hdc_reference.errors import InputError
from hdc_reference.vectors.algebra import hamming, pack
from hdc_reference.vectors.continuous_item_memory import ContinuousItemMemory
from hdc_reference.vectors.item_memory import ItemMemory
from hdc_reference.vectors.sequence import random_bits, sequence


def test_random_bits_are_shake_128():
    number = int.from_bytes(hashlib.shake_128(b"hdcgen/7/role").digest(3), "little")
    assert random_bits(7, "role", 4, 5).ravel().tolist() == [number >> n & 1 for n in range(20)]


def test_the_sequence_is_a_plain_shift_register():
    plain = [1, *random_bits(3, "items", 32)[1:].tolist()]
    for n in range(3000):
        plain.append(plain[n] ^ plain[n + 2] ^ plain[n + 6] ^ plain[n + 7])
    assert sequence(3, "items", len(plain)).tolist() == plain
    assert sequence(3, "items", 5).tolist() == plain[:5]


def test_the_register_has_maximal_length():
    """x has order 2^32 - 1 modulo the polynomial, so no stretch of the sequence repeats sooner."""

    def power(exponent):
        result = 1
        for digit in f"{exponent:b}":
            result = int("0".join(f"{result:b}"), 2) << int(digit)
            while result >> 32:
                result ^= 0x1_0000_00C5 << result.bit_length() - 33
        return result

    period = 2**32 - 1
    assert power(period) == 1
    assert all(power(period // prime) != 1 for prime in (3, 5, 17, 257, 65537))


@pytest.mark.parametrize("paired", [False, True])
def test_items_are_quasi_orthogonal(paired):
    vectors = pack(ItemMemory(300, 10_000, paired=paired).vectors)
    distances = hamming(vectors, vectors)[np.triu_indices(300, 1)] / 10_000
    assert np.abs(distances - 0.5).max() < 0.025  # five standard deviations


def test_paired_items_follow_their_definition():
    memory = ItemMemory(7, 40, seed=2, paired=True)
    s = memory.sequence(50)
    plain = [[s[i // 2 + d] ^ (i % 2 & (i // 2 + d) % 2) for d in range(40)] for i in range(7)]
    assert memory.vectors.tolist() == plain


@pytest.mark.parametrize(("span", "block"), [("full", 25), ("half", 12)])
def test_level_distance_grows_evenly(span, block):
    vectors = pack(ContinuousItemMemory(5, 101, span).vectors)
    steps = np.abs(np.subtract.outer(range(5), range(5)))
    assert np.array_equal(hamming(vectors, vectors), steps * block)


def test_too_many_levels_are_refused():
    with pytest.raises(InputError, match="--dim 510"):
        ContinuousItemMemory(256, 300, "half")

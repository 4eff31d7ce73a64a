"""A checksum that is almost a code, made into one."""

import pickle

import burst_codes as bc
import numpy as np
import pytest


def squares(x):
    return x @ np.arange(1, len(x) + 1) ** 2


def test_the_words_without_a_rival_are_a_smaller_code():
    draft = bc.Checksum(squares, modulus=40)
    assert not bc.verify(draft, n=8).ok
    assert bc.verify(bc.WithoutRivals(draft), n=8).ok
    assert bc.count(bc.WithoutRivals(draft), n=8).size < bc.count(draft, n=8).size


@pytest.mark.parametrize("encoder", ["fast", "matched"])
def test_every_lost_bit_comes_back_also_after_pickling(encoder):
    code = bc.Code(bc.WithoutRivals(bc.Checksum(squares, modulus=127)), n=21, encoder=encoder)
    message = [1] * code.k
    sent = pickle.loads(pickle.dumps(code)).encode(message)
    assert all(code.decode(np.delete(sent, at)).tolist() == message for at in range(code.n))


def test_a_spec_inside_takes_the_fast_test():
    code = bc.Code(bc.WithoutRivals("Interleaved<Vt, Svt, U4>"), n=1024, encoder="matched")
    assert code.k == bc.Code("ExactCertified<U4>", n=1024).k == 1005

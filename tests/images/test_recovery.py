"""Sparse, connected signals from few measurements."""

import networkx as nx
import numpy as np
import pytest
from scipy import fft, sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import pcst
from benchmarks.recovery import scribble
from pcst import InputError
from pcst.images.recovery import cosamp, largest

IMAGE = scribble(60, 110, seed=1)
SIZE = np.count_nonzero(IMAGE)


def gaussian(rows, columns=IMAGE.size):
    return np.random.default_rng(0).normal(size=(rows, columns))


@pytest.mark.parametrize("kind", [np.asarray, sparse.csr_array, aslinearoperator])
def test_three_measurements_a_pixel_do(kind):
    matrix = gaussian(3 * SIZE)
    found = pcst.recover(kind(matrix), matrix @ IMAGE.ravel(), IMAGE.shape, SIZE)
    assert found.values == pytest.approx(IMAGE, abs=1e-5)
    assert np.count_nonzero(found.values) == SIZE
    assert found.residual < 1e-6


def test_plain_cosamp_needs_more():
    for ratio, works in ((3, False), (6, True)):
        matrix = gaussian(ratio * SIZE)
        found = cosamp(matrix, matrix @ IMAGE.ravel(), SIZE, lambda: largest, pcst.Control())
        assert np.allclose(found.values, IMAGE.ravel(), atol=1e-5) == works


def test_two_pieces_of_both_signs_from_fourier_coefficients():
    image = np.zeros((30, 50))
    image[4, 5:40], image[15:28, 10:12] = 1e-9, -2e-9
    random = np.random.default_rng(0)
    chosen = random.choice(image.size, 160, replace=False)

    def transposed(values):
        spectrum = np.zeros(image.size, complex)
        spectrum[chosen] = values
        return fft.ifft(spectrum, norm="forward")

    matrix = LinearOperator(
        (160, image.size), lambda x: fft.fft(x)[chosen], transposed, dtype=complex
    )
    found = pcst.recover(matrix, matrix @ image.ravel(), image.shape, 70, pieces=2)
    assert found.values == pytest.approx(image, abs=1e-14)


@pytest.mark.parametrize("kind", [lambda graph: graph, nx.to_scipy_sparse_array])
def test_a_signal_on_a_graph(kind):
    graph = nx.relabel_nodes(nx.balanced_tree(2, 8), str)
    signal, matrix = 1.0 * (np.arange(511) < 25), gaussian(90, 511)
    assert pcst.recover(matrix, matrix @ signal, kind(graph), 25).values == pytest.approx(signal)


def test_the_residual_tells_noise_from_failure():
    matrix = gaussian(4 * SIZE)
    measured = matrix @ IMAGE.ravel()
    measured += 0.02 * measured.std() * np.random.default_rng(1).normal(size=len(measured))
    noisy = pcst.recover(matrix, measured, IMAGE.shape, SIZE)
    assert np.linalg.norm(noisy.values - IMAGE) < 0.04 * np.linalg.norm(IMAGE)
    assert noisy.residual < 0.03
    few = round(1.5 * SIZE)
    assert pcst.recover(matrix[:few], measured[:few], IMAGE.shape, SIZE).residual > 0.06


def test_no_signal():
    assert not pcst.recover(gaussian(5, 12), np.zeros(5), (3, 4), 2).values.any()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ((gaussian(5, 12), np.ones(4), (3, 4), 2), "5 rows, but there are 4"),
        ((gaussian(5, 12), np.ones(5), (3, 5), 2), "12 columns, but the signal has 15"),
        ((gaussian(5, 12), np.ones(5), "grid", 2), "must be a shape"),
        ((gaussian(5, 12), np.ones(5), (3, 4), 13), "at most 12"),
        ((gaussian(5, 12), np.full(5, np.nan), (3, 4), 2), "finite"),
        ((LinearOperator((5, 12), lambda x: x[:5]), np.ones(5), (3, 4), 2), "needs an rmatvec"),
    ],
)
def test_bad_requests_name_the_cause(given, message):
    with pytest.raises(InputError, match=message):
        pcst.recover(*given)

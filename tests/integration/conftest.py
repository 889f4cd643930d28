import numpy as np
import pytest
from harness import Cluster
from tables import correlated_table, write_csv


@pytest.fixture
def cluster(tmp_path):
    """A server with no workers yet."""
    with Cluster(tmp_path / "cluster") as running:
        yield running


@pytest.fixture(scope="session")
def small_table(tmp_path_factory):
    """The path of a two-class CSV file, its features and its labels."""
    features, labels = correlated_table(np.random.default_rng(0), 600, 6, "logistic")
    return write_csv(tmp_path_factory.mktemp("data") / "small.csv", features, labels), features, labels


@pytest.fixture(scope="session")
def small_fit(small_table):
    """The arguments of a quick logistic fit."""
    return ["fit", small_table[0], "--target", "y", "--loss", "logistic", "--alpha", 0.01, "--l1-ratio", 0.5]

"""Generated tables, and their optima from NumPy and SciPy."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit


def correlated_table(random, rows, columns, loss):
    """Correlated columns with scales from 0.01 to 1,000, most of them far from zero."""
    base = random.standard_normal((rows, columns)) + random.standard_normal((rows, 1))
    signal = base @ (random.standard_normal(columns) * (np.arange(columns) % 3 != 1))
    signal *= 2 / signal.std()
    features = (base + random.uniform(-5, 5, columns)) * 10 ** random.uniform(-2, 3, columns)
    if loss == "squared":
        return features, 50 + signal + random.standard_normal(rows)
    return features, (random.random(rows) < expit(signal)).astype(float)


def names(features):
    return [str(column + 1) for column in range(features.shape[1])]


def write_csv(path, features, targets):
    header = ",".join(["y", *names(features)])
    np.savetxt(path, np.column_stack([targets, features]), "%.17g", ",", header=header, comments="")
    return path


def write_libsvm(path, features, targets):
    with open(path, "w") as file:
        for row, target in zip(features, targets, strict=True):
            print(f"{target:.17g}", *(f"{column + 1}:{row[column]:.17g}" for column in np.flatnonzero(row)), file=file)
    return path


def _losses(loss, predictions, targets):
    if loss == "squared":
        return (predictions - targets) ** 2 / 2, predictions - targets
    return np.logaddexp(0, (1 - 2 * targets) * predictions), expit(predictions) - targets


def weights_of(result, features):
    return np.array([result["coefficients"][0].get(name, 0) for name in names(features)])


def objective_of(result, features, targets):
    """Recomputed from the coefficients, in extended precision."""
    weights = weights_of(result, features)
    predictions = (features.astype(np.longdouble) @ weights + result["intercepts"][0]).astype(float)
    penalty = result["l1_ratio"] * abs(weights).sum() + (1 - result["l1_ratio"]) / 2 * weights @ weights
    return _losses(result["loss"], predictions, targets)[0].mean() + result["alpha"] * penalty


def optimum(features, targets, loss, alpha, l1_ratio):
    """By L-BFGS-B on standardised columns, with each weight split into a positive and a negative part."""
    count = features.shape[1]
    scales = np.where(features.std(axis=0) > 0, np.hypot(features.std(axis=0), np.sqrt(alpha * (1 - l1_ratio))), 1)
    scaled = (features - features.mean(axis=0)) / scales

    def value_and_gradient(point):
        up, down, intercept = point[:count], point[count:-1], point[-1]
        values, slopes = _losses(loss, scaled @ (up - down) + intercept, targets)
        weights, l1, l2 = (up - down) / scales, alpha * l1_ratio / scales, alpha * (1 - l1_ratio)
        smooth = scaled.T @ slopes / len(targets) + l2 * weights / scales
        value = values.mean() + l1 @ (up + down) + l2 / 2 * weights @ weights
        return value, np.concatenate([l1 + smooth, l1 - smooth, [slopes.mean()]])

    bounds = [(0, None)] * (2 * count) + [(None, None)]
    options = {"ftol": 1e-16, "gtol": 1e-11, "maxiter": 20000, "maxcor": 30}
    point = np.zeros(2 * count + 1)
    # A bound that becomes active can end a run early, and a fresh one goes on from there.
    for _ in range(8):
        point = minimize(value_and_gradient, point, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
    return value_and_gradient(point)[0]

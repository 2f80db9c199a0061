"""The density of `model.py` with its gradient, written out for numba.

PyTensor takes minutes to compile that graph for each dataset; this compiles once for all of them.
Every fit checks it against the PyMC model before sampling.

`fish` is the exponential of the coordinates, with a zero at the end for closed cells to point at.
A name with `d_` is the derivative of the log density. Results go into zeroed arrays that the
caller passes. Each `_gradient` function undoes the function of the same name, and returns the
terms of the density that arise there.
"""

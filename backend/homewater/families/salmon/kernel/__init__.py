"""The density of `model.py` with its gradient, written out for numba.

It is several times as quick as a tape of the same model. Every fit checks it against `model.py`.

`fish` is the exponential of the coordinates, by (row, year), with zeros in closed cells. Every
inner loop runs along the years and has no branch, so that it can use vector instructions. A stream
is one sea age of one unit. A name with `d_` is the derivative of the log density. Each `_gradient`
function undoes the function of the same name, and returns the terms of the density that arise
there. A field under "Room" is space to work in.
"""

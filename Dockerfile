FROM python:3.12-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/homewater \
    && /opt/homewater/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.12-slim
COPY --from=build /opt/homewater /opt/homewater
RUN useradd --create-home --uid 10001 homewater \
    && install --directory --owner homewater /home/homewater/cache /home/homewater/backups
# Compiled gradients are kept in the cache folder. numba does the compiling, so no C++ is needed.
ENV PATH=/opt/homewater/bin:$PATH \
    NUMBA_CACHE_DIR=/home/homewater/cache/numba \
    PYTENSOR_FLAGS=base_compiledir=/home/homewater/cache/pytensor,cxx=
USER 10001
WORKDIR /home/homewater
EXPOSE 8000
CMD ["homewater", "--help"]

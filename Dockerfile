ARG BASE=python:3.11-slim
FROM $BASE

ENV NUMBA_CACHE_DIR=/var/cache/rufbus PYTHONUNBUFFERED=1
# numba keys its cache by processor. Without this, the image would compile again on each new host.
ENV NUMBA_CPU_NAME=generic

COPY . /src
RUN pip install --no-cache-dir -c /src/constraints.txt /src \
    && useradd --create-home --uid 10001 rufbus \
    && install -d -o rufbus /var/cache/rufbus

USER rufbus
WORKDIR /home/rufbus
RUN rufbus compile

EXPOSE 8000
ENTRYPOINT ["rufbus"]
CMD ["serve", "--host", "0.0.0.0"]

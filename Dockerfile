FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/mitooshi \
    && /opt/mitooshi/bin/pip install --no-cache-dir --constraint /source/constraints.txt "/source[redis]"

FROM python:3.11-slim
COPY --from=build /opt/mitooshi /opt/mitooshi
# Every replica and worker must run as the one user who owns the shared volume.
RUN useradd --system --uid 10001 mitooshi && install -d -o mitooshi -m 0700 /var/lib/mitooshi
USER mitooshi
ENV PATH=/opt/mitooshi/bin:$PATH MITOOSHI_HOME=/var/lib/mitooshi OPENBLAS_NUM_THREADS=1
VOLUME /var/lib/mitooshi
EXPOSE 8050
HEALTHCHECK --start-period=30s CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050, timeout=10); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["mitooshi"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8050", "--workers", "2"]

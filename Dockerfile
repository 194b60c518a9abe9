FROM python:3.11-slim

COPY pyproject.toml README.md LICENSE /src/
COPY forecasts /src/forecasts
COPY jobs /src/jobs
COPY runcast /src/runcast
COPY service /src/service
RUN pip install --no-cache-dir /src && rm -r /src \
    && useradd --create-home --uid 10001 runcast \
    && install -d -o runcast -g runcast /data

USER runcast
WORKDIR /data
VOLUME /data
EXPOSE 8000
# A proxy on the host, or in another container, comes from one of Docker's bridge networks.
ENV RUNCAST_TRUST_PROXY=172.16.0.0/12
# http.client, because urllib would send the check through http_proxy.
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import http.client, sys; c = http.client.HTTPConnection('127.0.0.1:8000', timeout=8); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["runcast"]
CMD ["serve", "--host", "0.0.0.0"]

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
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz', timeout=8)"]
ENTRYPOINT ["runcast"]
CMD ["serve", "--host", "0.0.0.0"]

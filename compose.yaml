# docker compose up -d, then docker compose logs for the first admin's link.
services:
  runcast:
    build: .
    restart: unless-stopped
    ports:
      - "127.0.0.1:8000:8000"    # this machine only; put a TLS proxy in front
    volumes:
      - data:/data
    # environment:               # for each ${VARIABLE} in the settings
    #   - SMTP_PASSWORD

volumes:
  data:

# Two replicas, a worker and Redis on one machine. See docs/operations/deployment.md.
x-mitooshi: &mitooshi
  build: .
  init: true
  restart: unless-stopped
  depends_on: [redis]
  volumes: ["home:/var/lib/mitooshi"]
  environment:
    MITOOSHI_REDIS_URL: redis://redis:6379/0
    MITOOSHI_HOSTS: ${MITOOSHI_HOSTS:-localhost}
    # These come from the shell or from .env. One that is empty takes its default.
    MITOOSHI_DATA: ${MITOOSHI_DATA:-}
    MITOOSHI_MIRROR: ${MITOOSHI_MIRROR:-}
    MITOOSHI_PUBLIC_URL: ${MITOOSHI_PUBLIC_URL:-}
    MITOOSHI_SLOW_JOBS: ${MITOOSHI_SLOW_JOBS:-}
    MITOOSHI_TRUSTED_PROXIES: ${MITOOSHI_TRUSTED_PROXIES:-}
    MITOOSHI_UPLOAD_QUOTA_MB: ${MITOOSHI_UPLOAD_QUOTA_MB:-}
    MITOOSHI_UPLOADS: ${MITOOSHI_UPLOADS:-}
    MITOOSHI_UPLOADS_PER_MINUTE: ${MITOOSHI_UPLOADS_PER_MINUTE:-}
    MITOOSHI_WEEKLY_URL: ${MITOOSHI_WEEKLY_URL:-}
    HTTP_PROXY: ${HTTP_PROXY:-}
    HTTPS_PROXY: ${HTTPS_PROXY:-}
    NO_PROXY: ${NO_PROXY:-}
    SSL_CERT_FILE: ${SSL_CERT_FILE:-}

services:
  # On loopback alone: a reverse proxy on this machine adds TLS and sign-in.
  web-1:
    <<: *mitooshi
    ports: ["127.0.0.1:8050:8050"]
  web-2:
    <<: *mitooshi
    ports: ["127.0.0.1:8051:8050"]
  worker:
    <<: *mitooshi
    command: [worker]
    healthcheck:
      disable: true
  # It holds nothing that cannot be made again, so it saves nothing.
  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --save, "", --maxmemory, 512mb, --maxmemory-policy, volatile-lru]

volumes:
  home:

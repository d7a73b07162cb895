# Redis, a worker and the page. docs/operations.md explains it.
#
#   echo "KAKARI_TOKEN=$(openssl rand -hex 24)" > .env
#   docker compose up --build --detach        # with an NVIDIA GPU: docker compose --profile gpu up ...

x-environment: &environment
  KAKARI_REDIS_URL: redis://redis:6379
  KAKARI_STORE: ${KAKARI_BUCKET:-/store}
  # With no value here, each is passed on from the shell or from .env, and only if it is set there.
  KAKARI_S3_ENDPOINT:
  AWS_ENDPOINT_URL:
  AWS_ENDPOINT_URL_S3:
  AWS_REGION:
  AWS_DEFAULT_REGION:
  AWS_ACCESS_KEY_ID:
  AWS_SECRET_ACCESS_KEY:
  AWS_SESSION_TOKEN:
  AWS_MAX_ATTEMPTS:
  AWS_EC2_METADATA_DISABLED:
  HF_ENDPOINT:
  HF_TOKEN:
  HF_HUB_OFFLINE:
  HF_HUB_DOWNLOAD_TIMEOUT:
  HF_HUB_ETAG_TIMEOUT:
  HF_HUB_DISABLE_IMPLICIT_TOKEN:
  HTTPS_PROXY:
  HTTP_PROXY:
  ALL_PROXY:
  NO_PROXY:
  https_proxy:
  http_proxy:
  all_proxy:
  no_proxy:

x-kakari: &kakari
  build: { context: ., dockerfile: workers/Dockerfile, target: cpu }
  environment: *environment
  volumes: ['store:/store']
  init: true
  restart: unless-stopped
  # A solver has 20 s to save its checkpoint.
  stop_grace_period: 30s
  depends_on:
    redis: { condition: service_healthy }

services:
  # It has no ports: only the other services can reach it.
  redis:
    image: redis:7.4-alpine
    command: [redis-server, --appendonly, 'yes', --appendfsync, everysec, --maxmemory-policy, noeviction]
    volumes: ['redis:/data']
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s

  worker:
    <<: *kakari
    command: [worker, --engine, simd]

  gpu-worker:
    <<: *kakari
    profiles: [gpu]
    build: { context: ., dockerfile: workers/Dockerfile, target: gpu }
    command: [worker, --backend, cuda]
    deploy:
      resources:
        reservations:
          devices: [{ driver: nvidia, count: all, capabilities: [gpu] }]

  serve:
    <<: *kakari
    command: [serve, --host, 0.0.0.0, --port, '7380']
    environment:
      <<: *environment
      KAKARI_TOKEN: ${KAKARI_TOKEN:-}
    ports: ['127.0.0.1:7380:7380']
    healthcheck:
      test:
        [CMD, node, -e, "fetch('http://127.0.0.1:7380/health').then(({ ok }) => process.exit(ok ? 0 : 1))"]
      interval: 30s

volumes:
  redis:
  store:

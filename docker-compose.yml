# docker compose up --build --scale mapper=3
# docker compose run --rm cli select data.csv -k 50
# The settings, from the environment or a .env file, are described in docs/cluster.md.

x-environment: &environment
  GREEDI_REDIS_URL: redis://redis:6379
  GREEDI_REDIS_PASSWORD: ${GREEDI_REDIS_PASSWORD:-}
  GREEDI_PREFIX: ${GREEDI_PREFIX:-greedi}

x-greedi: &greedi
  build:
    context: .
    dockerfile: infra/Dockerfile
  depends_on:
    redis:
      condition: service_healthy

x-worker: &worker
  <<: *greedi
  restart: unless-stopped
  environment:
    <<: *environment
    GREEDI_CONCURRENCY: ${GREEDI_CONCURRENCY:-1}
    GREEDI_LOCK_SECONDS: ${GREEDI_LOCK_SECONDS:-15}
  # At the same path as in `cli`, so that the workers read the input in place.
  volumes:
    - ${GREEDI_DATA:-.}:/data:ro
  healthcheck:
    test:
      [
        "CMD",
        "node",
        "-e",
        "fetch('http://127.0.0.1:9464/health').then((r) => process.exit(r.ok ? 0 : 1))",
      ]
    interval: 5s
    timeout: 5s
    retries: 5
    start_period: 30s

services:
  redis:
    image: redis:7-bookworm
    command:
      - redis-server
      - /etc/greedi-redis.conf
      - --requirepass
      - ${GREEDI_REDIS_PASSWORD:-}
      - --maxmemory
      - ${GREEDI_REDIS_MAXMEMORY:-0}
    restart: unless-stopped
    ports:
      - "127.0.0.1:${GREEDI_REDIS_PORT:-6379}:6379"
    volumes:
      - redis-data:/data
      - ./infra/redis.conf:/etc/greedi-redis.conf:ro
    environment:
      REDISCLI_AUTH: ${GREEDI_REDIS_PASSWORD:-}
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 2s
      timeout: 5s
      retries: 5
      start_period: 5m

  mapper:
    <<: *worker
    command: worker --role mapper --read-from /data --host 0.0.0.0 --port 9464

  reducer:
    <<: *worker
    command: worker --role reducer --read-from /data --host 0.0.0.0 --port 9464

  # Started by `run` only. It reads the files in GREEDI_DATA.
  cli:
    <<: *greedi
    profiles: ["cli"]
    command: ["jobs"]
    environment: *environment
    volumes:
      - ${GREEDI_DATA:-.}:/data

volumes:
  redis-data:

# Set POSTGRES_PASSWORD (letters and digits) and RUFBUS_OPERATOR_TOKEN, for example in .env.
x-rufbus: &rufbus
  build: .
  restart: unless-stopped
  environment:
    RUFBUS_DATABASE_URL: postgresql://rufbus:${POSTGRES_PASSWORD:?}@postgres/rufbus
    RUFBUS_REDIS_URL: redis://redis:6379/0
    RUFBUS_OPERATOR_TOKEN: ${RUFBUS_OPERATOR_TOKEN:?}
    RUFBUS_WEBHOOKS_ALLOW_PRIVATE: "false"
    # The port is open to this host alone, whose proxy arrives through Docker's gateway.
    RUFBUS_TRUSTED_PROXIES: 127.0.0.1,172.16.0.0/12,192.168.0.0/16
    RUFBUS_METRICS_TOKEN: ${RUFBUS_METRICS_TOKEN:-}
    RUFBUS_PUBLIC_URL: ${RUFBUS_PUBLIC_URL:-}
    RUFBUS_SMTP_URL: ${RUFBUS_SMTP_URL:-}
    RUFBUS_MAIL_FROM: ${RUFBUS_MAIL_FROM:-}
    RUFBUS_SMS_URL: ${RUFBUS_SMS_URL:-}
    RUFBUS_SMS_COUNTRIES: ${RUFBUS_SMS_COUNTRIES:-}
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  postgres:
    image: postgres:18
    command: [postgres, -c, log_error_verbosity=terse] # the details of an error quote the row
    restart: unless-stopped
    environment:
      POSTGRES_USER: rufbus
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=rufbus]
      interval: 2s
      retries: 30

  redis:
    image: valkey/valkey:9
    restart: unless-stopped
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, valkey-cli, ping]
      interval: 2s
      retries: 30

  migrate:
    <<: *rufbus
    command: [migrate]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  api:
    <<: *rufbus
    command: [api, --host, 0.0.0.0]
    ports: ["127.0.0.1:8000:8000"]
    # /readyz also vouches for the worker and the scheduler.
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      start_period: 60s

  worker:
    <<: *rufbus
    command: [worker, --queue, decide]

  improver:
    <<: *rufbus
    command: [worker, --queue, improve]

  notifier:
    <<: *rufbus
    command: [worker, --queue, notify]

  jobs:
    <<: *rufbus
    command: [worker, --queue, jobs]

  scheduler:
    <<: *rufbus
    command: [scheduler]

volumes:
  postgres:
  redis:

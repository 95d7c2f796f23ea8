# Every port is published on loopback only, because these services take no passwords.

x-checked: &checked
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 30s

services:
  mosquitto:
    image: eclipse-mosquitto:2.0.22
    restart: unless-stopped
    ports: ["127.0.0.1:1883:1883"]
    volumes:
      - ./config/docker/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - mosquitto:/mosquitto/data
    healthcheck:
      <<: *checked
      test: [CMD, mosquitto_pub, -h, 127.0.0.1, -t, healthcheck, -n]

  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    env_file: config/docker/kafka.env
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      <<: *checked
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "127.0.0.1:9092"]

  influxdb:
    image: influxdb:1.12.4
    restart: unless-stopped
    ports: ["127.0.0.1:8086:8086"]
    volumes:
      - ./config/docker/influxdb.conf:/etc/influxdb/influxdb.conf:ro
      - influxdb:/var/lib/influxdb
    healthcheck:
      <<: *checked
      test: [CMD, influx, -execute, SHOW DATABASES]

  grafana:
    image: grafana/grafana:13.1.4
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./config/grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./config/grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./config/grafana/provisioning/alerting:/etc/grafana/provisioning/alerting:ro
      - ./config/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    depends_on:
      influxdb: { condition: service_healthy }
    healthcheck:
      <<: *checked
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:3000/api/health"]

  crestline:
    build: .
    restart: unless-stopped
    ports: ["127.0.0.1:8080:8080"]
    volumes:
      - ./config/docker/crestline.yaml:/etc/crestline/crestline.yaml:ro
      - crestline:/data
    # It journals readings without its sinks, so it waits for the broker alone.
    depends_on:
      mosquitto: { condition: service_healthy }
      kafka: { condition: service_started }
      influxdb: { condition: service_started }
    healthcheck:
      <<: *checked
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/ready').then((reply) => process.exit(reply.ok ? 0 : 1))"]

volumes:
  mosquitto:
  kafka:
  influxdb:
  grafana:
  crestline:

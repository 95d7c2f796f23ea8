# Crestline's settings under Docker Compose. Describe your sensors at the end.

store:
  path: /data

mqtt:
  url: mqtt://mosquitto:1883

http:
  listen: 0.0.0.0:8080
  allowAnonymous: true # Compose publishes the port on the host's loopback only

sinks:
  kafka:
    brokers: [kafka:19092]
  influx:
    url: http://influxdb:8086
    database: crestline

sensors:
  # pier-1: { sensorHeight: 0.1, unit: mbar, reference: absolute }

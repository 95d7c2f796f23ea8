# Every key is optional. docs/settings.md describes them all.

store:
  path: ./crestline-data

mqtt:
  listen: 127.0.0.1:1883 # the embedded broker; for your own, put url: mqtt://host:1883 in its place

http:
  listen: 127.0.0.1:8080

# These hold for every sensor, including those that are not listed.
defaults:
  density: 1025

sensors:
  pier-1:
    sensorHeight: 0.1
    unit: mbar
    reference: absolute
    barometer: 101400

sinks:
  files:
    path: ./out
  # kafka:
  #   brokers: [127.0.0.1:9092]
  # influx:
  #   url: http://127.0.0.1:8086
  #   database: crestline

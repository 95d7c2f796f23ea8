apiVersion: 1

datasources:
  - name: Crestline
    uid: crestline
    type: influxdb
    access: proxy
    url: http://influxdb:8086
    isDefault: true
    jsonData:
      dbName: crestline
      httpMode: POST

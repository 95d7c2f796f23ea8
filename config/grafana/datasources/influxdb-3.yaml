# For InfluxDB 3. Put it in place of provisioning/datasources/influxdb.yaml, and give Grafana
# the environment variable INFLUX_TOKEN, with a token that may read the database.
apiVersion: 1

datasources:
  - name: Crestline
    uid: crestline
    type: influxdb
    access: proxy
    url: http://influxdb:8181
    isDefault: true
    jsonData:
      version: InfluxQL
      dbName: crestline
      httpMode: POST
      httpHeaderName1: Authorization
    secureJsonData:
      httpHeaderValue1: Bearer $INFLUX_TOKEN

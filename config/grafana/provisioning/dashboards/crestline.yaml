apiVersion: 1

providers:
  - name: Crestline
    folder: Crestline
    type: file
    options:
      path: /etc/grafana/dashboards

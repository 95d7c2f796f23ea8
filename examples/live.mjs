// From MQTT to Kafka and InfluxDB. It runs until it is stopped, and prints each alert.
import { fromMqtt, ofType, recoverSea, toInflux, toKafka } from 'crestline';

const { MQTT = 'mqtt://127.0.0.1:1883', KAFKA = '127.0.0.1:9092', INFLUX = 'http://127.0.0.1:8086' } = process.env;

fromMqtt({ url: MQTT, onSubscribed: () => console.log('Listening.') })
  .pipe(
    recoverSea({ defaults: { reference: 'gauge' }, alerts: [{ name: 'large', waveHeight: 2 }] }),
    toKafka({ brokers: [KAFKA] }),
    toInflux({ url: INFLUX }),
    ofType('alert'),
  )
  .subscribe(({ sensor, rule, state }) => console.log(sensor, rule, state));

import { VizLegendOptionsBuilder } from '@grafana/grafana-foundation-sdk/common';
import { PanelBuilder as Table } from '@grafana/grafana-foundation-sdk/table';
import { PanelBuilder as Timeseries } from '@grafana/grafana-foundation-sdk/timeseries';

export const INFLUX = { type: 'influxdb', uid: 'crestline' };
/** The variable may be one sensor or several, and Grafana escapes it inside a regular expression. */
export const OF_SENSOR = '"sensor" =~ /^$sensor$/';

/**
 * In seconds, by measurement: a longer hole is an outage, and is drawn as one. The queries give a null for each empty
 * interval, and only short runs of those are joined. A fixed `insertNulls` would break every line over a long range.
 */
const LONGEST_JOINED = { surface: 3, preview: 3, forecast: 3, wave: 60, segment: 120, sea_state: 450 };

/** The SDK has no builder for InfluxDB's queries, so this stands for one. */
export function influxQuery(refId, query, extra = {}) {
  return { build: () => ({ refId, datasource: INFLUX, rawQuery: true, resultFormat: 'time_series', query, ...extra }) };
}

function seriesQuery(refId, { from, series, bySensor = false }) {
  const columns = Object.entries(series).map(([name, aggregate]) => `${aggregate} AS "${name}"`);
  const groups = `time($__interval)${bySensor ? ', "sensor"' : ''}`;
  const query = `SELECT ${columns.join(', ')} FROM "${from}" WHERE ${OF_SENSOR} AND $timeFilter GROUP BY ${groups} fill(null)`;
  return influxQuery(refId, query, { alias: bySensor ? '$tag_sensor' : '$col' });
}

/** Adds a series that is not final to a panel, as a broken line. */
export function withProvisional(panel, name, from, dash) {
  return panel
    .withTarget(seriesQuery(from, { from, series: { [name]: 'last("eta")' } }))
    .overrideByName(name, [{ id: 'custom.lineStyle', value: { fill: 'dash', dash } }]);
}

/**
 * `series` maps each name to an aggregate, such as max("eta"). With `bySensor` there is one, drawn for each sensor.
 * `least` is the shortest time that a point stands for.
 */
export function timeseries(
  title,
  { from, series, unit, least, width = 12, height = 8, bySensor = false, description = '' },
) {
  return new Timeseries()
    .title(title)
    .description(description)
    .datasource(INFLUX)
    .unit(unit)
    .interval(least)
    .spanNulls(1000 * LONGEST_JOINED[from])
    .span(width)
    .height(height)
    .legend(new VizLegendOptionsBuilder().showLegend(true).displayMode('list').placement('bottom'))
    .withTarget(seriesQuery('A', { from, series, bySensor }));
}

export function table(title, query, { width = 12, height = 7 } = {}) {
  return new Table()
    .title(title)
    .datasource(INFLUX)
    .span(width)
    .height(height)
    .withTarget(influxQuery('A', query, { resultFormat: 'table' }));
}

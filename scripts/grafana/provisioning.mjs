import {
  AnnotationQueryBuilder,
  DashboardBuilder,
  DashboardCursorSync,
  DashboardLinkBuilder,
  DashboardLinkType,
  QueryVariableBuilder,
  VariableRefresh,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { alertRules } from './alert-rules.mjs';
import { INFLUX, influxQuery, OF_SENSOR, table, timeseries, withProvisional } from './panels.mjs';

const METRES = 'lengthm';
const ALONG_LINE = Object.entries({
  line_distance: 'Distance (m)',
  depth: 'Depth (m)',
  hm0: 'Hm0 (m)',
  energy_flux: 'Energy flux (W/m)',
  level: 'Mean level (m)',
  breaking_share: 'Share breaking',
})
  .map(([field, name]) => `"${field}" AS "${name}"`)
  .join(', ');

function dashboard(title, uid, from, hasManySensors) {
  const sensor = new QueryVariableBuilder('sensor')
    .label('Sensor')
    .datasource(INFLUX)
    .query('SHOW TAG VALUES FROM "surface" WITH KEY = "sensor"')
    .refresh(VariableRefresh.OnDashboardLoad)
    .multi(hasManySensors)
    .includeAll(hasManySensors);
  const query = `SELECT "text" FROM "alert" WHERE ${OF_SENSOR} AND "state" = 'confirmed' AND $timeFilter ORDER BY time DESC LIMIT 200`;
  const alerts = new AnnotationQueryBuilder()
    .name('Alerts')
    .datasource(INFLUX)
    .iconColor('red')
    .target(influxQuery('Anno', query, { fromAnnotations: true, textColumn: 'text' }));
  return new DashboardBuilder(title)
    .uid(uid)
    .tags(['crestline'])
    .time({ from, to: 'now' })
    .refresh('30s')
    .tooltip(DashboardCursorSync.Crosshair)
    .link(new DashboardLinkBuilder('Crestline').type(DashboardLinkType.Dashboards).tags(['crestline']).keepTime(true))
    .withVariable(sensor)
    .annotation(alerts);
}

function alertTable(width) {
  return table('Alerts', `SELECT "text" FROM "alert" WHERE ${OF_SENSOR} AND $timeFilter ORDER BY time DESC LIMIT 100`, {
    width,
  });
}

function overview() {
  const ofSeaState = (title, series, unit, description) =>
    timeseries(title, { from: 'sea_state', series, unit, least: '1m', bySensor: true, width: 8, description });
  const latest = (columns, from) =>
    `SELECT ${columns} FROM "${from}" WHERE ${OF_SENSOR} GROUP BY "sensor" ORDER BY time DESC LIMIT 1`;
  return dashboard('Crestline: the array', 'crestline-array', 'now-24h', true)
    .withPanel(
      table(
        'Latest sea state',
        latest('"hm0" AS "Hm0 (m)", "tp" AS "Tp (s)", "hmax" AS "Hmax (m)", "depth" AS "Depth (m)"', 'sea_state'),
      ),
    )
    .withPanel(table('Status', latest('"state" AS "State", "message" AS "Meaning"', 'status')))
    .withPanel(ofSeaState('Significant wave height', { Hm0: 'max("hm0")' }, METRES))
    .withPanel(
      timeseries('Highest wave', {
        from: 'wave',
        series: { Height: 'max("height")' },
        unit: METRES,
        least: '1m',
        bySensor: true,
        width: 8,
      }),
    )
    .withPanel(ofSeaState('Peak period', { Tp: 'median("tp")' }, 's'))
    .withPanel(ofSeaState('Mean depth', { Depth: 'mean("depth")' }, METRES))
    .withPanel(
      ofSeaState(
        'Waves from',
        { Direction: 'last("direction")' },
        'degree',
        'It needs three sensors with positions, not in a line.',
      ),
    )
    .withPanel(
      ofSeaState(
        'Measured celerity',
        { Celerity: 'median("measured_celerity")' },
        'velocityms',
        'It needs two sensors with positions.',
      ),
    )
    .withPanel(ofSeaState('Swell', { Hm0: 'max("swell_hm0")' }, METRES))
    .withPanel(ofSeaState('Swell from', { Direction: 'last("swell_direction")' }, 'degree'))
    .withPanel(
      ofSeaState(
        'Reflection',
        { Reflection: 'median("reflection")' },
        'none',
        'It needs shoreNormal. Under 0.15 is none.',
      ),
    )
    .withPanel(
      table(
        'Along the line',
        `SELECT ${ALONG_LINE} FROM "sea_state" WHERE ${OF_SENSOR} AND "line_distance" >= 0 GROUP BY "sensor" ORDER BY time DESC LIMIT 1`,
        { width: 24 },
      ),
    )
    .withPanel(alertTable(24));
}

/** Its range reaches into the future, where the forecast lies. */
function present() {
  const surface = timeseries('The surface, its preview and its forecast', {
    from: 'surface',
    series: { Final: 'last("eta")' },
    unit: METRES,
    least: '250ms',
    width: 24,
    height: 12,
    description: 'The preview is provisional, and the final surface replaces it about a minute later.',
  });
  withProvisional(surface, 'Preview, provisional', 'preview', [3, 3]);
  withProvisional(surface, 'Forecast', 'forecast', [10, 6]);
  const skill = timeseries("The forecast's skill", {
    from: 'forecast',
    series: { Skill: 'last("skill")' },
    unit: 'none',
    least: '2s',
    description: 'Under 0.7 it raises no warning.',
  });
  return dashboard('Crestline: now', 'crestline-now', 'now-2m', false)
    .time({ from: 'now-2m', to: 'now+45s' })
    .refresh('5s')
    .withPanel(surface)
    .withPanel(skill)
    .withPanel(alertTable(12));
}

function detail() {
  const panel = (title, from, least, unit, series, extra) => timeseries(title, { from, least, unit, series, ...extra });
  const surface = {
    'η, highest': 'max("eta")',
    'η, lowest': 'min("eta")',
    'Hydrostatic, highest': 'max("hydrostatic")',
    'Hydrostatic, lowest': 'min("hydrostatic")',
  };
  const description = 'Each point is the highest and the lowest of its time, so that a long range keeps its crests.';
  const third = { width: 8 };
  return dashboard('Crestline: one sensor', 'crestline-sensor', 'now-15m', false)
    .withPanel(
      panel('The surface, beside the hydrostatic reading', 'surface', '100ms', METRES, surface, {
        width: 24,
        height: 10,
        description,
      }),
    )
    .withPanel(panel('Single waves', 'wave', '1s', METRES, { Height: 'max("height")', Crest: 'max("crest")' }))
    .withPanel(
      panel('Bernoulli constant B_s', 'segment', '1s', 'suffix: m²/s²', {
        Highest: 'max("bernoulli_surface")',
        Lowest: 'min("bernoulli_surface")',
      }),
    )
    .withPanel(
      panel(
        'Sea state: heights',
        'sea_state',
        '1m',
        METRES,
        { Hm0: 'max("hm0")', 'H1/3': 'max("h13")', Hmax: 'max("hmax")' },
        third,
      ),
    )
    .withPanel(
      panel('Sea state: periods', 'sea_state', '1m', 's', { Tp: 'median("tp")', Tm02: 'median("tm02")' }, third),
    )
    .withPanel(
      panel(
        'Celerity at the peak',
        'sea_state',
        '1m',
        'velocityms',
        { Measured: 'median("measured_celerity")', Theory: 'median("model_celerity")' },
        third,
      ),
    )
    .withPanel(
      panel(
        "Solver: the steady wave's misfit",
        'segment',
        '10s',
        'percentunit',
        { Median: 'median("misfit")', Worst: 'max("misfit")' },
        third,
      ),
    )
    .withPanel(
      panel(
        'Solver: segments',
        'segment',
        '1m',
        'short',
        {
          All: 'count("iterations")',
          Converged: 'count("bernoulli_surface")',
          'Mean iterations': 'mean("iterations")',
        },
        third,
      ),
    )
    .withPanel(
      panel(
        'Worst quality flag',
        'surface',
        '10s',
        'none',
        { '1 is good, 3 suspect, 4 bad, 9 missing': 'max("quality")' },
        third,
      ),
    )
    .withPanel(alertTable(12))
    .withPanel(
      table('Status', `SELECT "state", "message" FROM "status" WHERE ${OF_SENSOR} ORDER BY time DESC LIMIT 20`),
    );
}

/** By their paths in config/grafana. */
export function grafanaFiles() {
  return {
    'dashboards/array.json': overview().build(),
    'dashboards/sensor.json': detail().build(),
    'dashboards/now.json': present().build(),
    'provisioning/alerting/crestline.json': alertRules(),
  };
}

import { QueryBuilder, RuleBuilder } from '@grafana/grafana-foundation-sdk/alerting';
import { INFLUX, influxQuery } from './panels.mjs';

/** In seconds. A long wave's alert is stored minutes after it began. */
const LOOK_BACK = 600;
const OF_ONE_WAVE = '"kind" !~ /^(level|hm0|silent|faulty|unarmed|health)$/';
const RAISED = '"state" !~ /^(retracted|cleared)$/';

function expression(refId, model) {
  return new QueryBuilder(refId)
    .datasourceUid('__expr__')
    .relativeTimeRange({ from: 0, to: 0 })
    .model({ build: () => ({ refId, ...model }) });
}

/** It fires for each sensor and rule for which `select` is above 0. */
function rule(title, uid, select) {
  const query = new QueryBuilder('A')
    .datasourceUid(INFLUX.uid)
    .relativeTimeRange({ from: LOOK_BACK, to: 0 })
    .model(influxQuery('A', `${select} GROUP BY "sensor", "rule"`));
  const conditions = [{ evaluator: { type: 'gt', params: [0] } }];
  const { folderUID, orgID, ruleGroup, ...built } = new RuleBuilder(title)
    .uid(uid)
    .withQuery(query)
    .withQuery(expression('B', { type: 'reduce', expression: 'A', reducer: 'sum' }))
    .withQuery(expression('C', { type: 'threshold', expression: 'B', conditions }))
    .condition('C')
    .forDuration('0s')
    .noDataState('OK')
    .execErrState('Error')
    .annotations({ summary: '{{ $labels.rule }} at {{ $labels.sensor }}' })
    .build();
  return built;
}

export function alertRules() {
  const recent = `SELECT count("text") FROM "alert" WHERE ${RAISED} AND ${OF_ONE_WAVE} AND $timeFilter`;
  // It has no time filter, since a condition holds until it is cleared, however long ago it began.
  const open = 'SELECT last("open") FROM "condition"';
  const rules = [
    rule('Crestline has raised an alert', 'crestline-alert', recent),
    rule('A lasting alert of Crestline holds', 'crestline-condition', open),
  ];
  return { apiVersion: 1, groups: [{ orgId: 1, name: 'Crestline', folder: 'Crestline', interval: '10s', rules }] };
}

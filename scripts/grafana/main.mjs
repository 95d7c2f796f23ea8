// Writes Grafana's dashboards and its alert rule into config/grafana.
import { mkdirSync, writeFileSync } from 'node:fs';
import { grafanaFiles } from './provisioning.mjs';

for (const [path, content] of Object.entries(grafanaFiles())) {
  const file = new URL(`../../config/grafana/${path}`, import.meta.url);
  mkdirSync(new URL('.', file), { recursive: true });
  writeFileSync(file, `${JSON.stringify(content, null, 2)}\n`);
}

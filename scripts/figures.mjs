// Redraws the paper's figures 2, 3 and 4 in docs/images, from waves that it computes and then recovers.
import { writeFileSync } from 'node:fs';
import { flowPanel } from '../dist/figures/flow-panel.js';
import { pressurePanel, profilePanel } from '../dist/figures/profile-panels.js';
import { figure } from '../dist/figures/svg.js';
import { bedPressureUnder, computeWave, recoverWave } from '../dist/solver/index.js';

const UNIT_VORTICITY = Math.sqrt(9.81);

function roundTrip(request) {
  const exact = computeWave(request);
  const measured = bedPressureUnder(exact);
  const recovered = recoverWave(measured);
  return { recovered, panels: [pressurePanel(recovered, measured), profilePanel(recovered, exact)] };
}

function save(name, description, panels) {
  writeFileSync(new URL(`../docs/images/${name}.svg`, import.meta.url), figure(description, panels));
  console.log(`docs/images/${name}.svg`);
}

const overhanging = roundTrip({ depth: 1, height: 1.82, length: Math.PI, vorticity: 3 * Math.SQRT2 * UNIT_VORTICITY });
save('overhanging', 'An overhanging wave, recovered from its pressure on the bed', overhanging.panels);
save('overhanging-flow', 'The flow inside the overhanging wave', [flowPanel(overhanging.recovered)]);

const solitary = roundTrip({ depth: 1, height: 0.2, solitary: true, vorticity: UNIT_VORTICITY });
save('solitary', 'A solitary wave with vorticity, recovered from its pressure on the bed', solitary.panels);

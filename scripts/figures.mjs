// Redraws docs/images: the paper's figures 2, 3 and 4, from waves that it computes and then recovers, and a steep wave.
import { writeFileSync } from 'node:fs';
import { lastValueFrom, of, toArray } from 'rxjs';
import { simulatedRecord, simulatedRows } from '../bench/records.mjs';
import { flowPanel } from '../dist/figures/flow-panel.js';
import { pressurePanel, profilePanel } from '../dist/figures/profile-panels.js';
import { COLOURS, figure, Panel, rangeOf, text } from '../dist/figures/svg.js';
import { ofType, recoverSea } from '../dist/index.js';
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

/** In seconds, around the crest. */
const STEEP_WAVE_SPAN = [-4, 6];
/** In pixels. It lies right of the crest. */
const LEGEND = { x: 345, rowHeight: 22 };

/** The highest wave of a simulated record: its true surface, the recovered one, and the head. */
async function steepWavePanel(name) {
  const { facts, depth, ...readings } = simulatedRecord(name);
  const surface = of(readings).pipe(recoverSea({ sensor: 'a', site: facts }), ofType('surface'), toArray());
  const blocks = await lastValueFrom(surface);
  const truth = simulatedRows(`${name}/surface.csv`);
  const [crestTime] = truth.reduce((highest, row) => (row[1] > highest[1] ? row : highest));
  const nearCrest = (rows) => {
    const near = rows.filter(([at]) => at - crestTime >= STEEP_WAVE_SPAN[0] && at - crestTime <= STEEP_WAVE_SPAN[1]);
    return [near.map(([at]) => at - crestTime), near.map(([, height]) => height)];
  };
  const series = (field) =>
    nearCrest(
      blocks.flatMap((block) => block.time.map((at, i) => [at / 1000, block[field][i] + block.depth[i] - depth])),
    );

  const [time, exact] = nearCrest(truth);
  const title = `The highest wave of a simulated storm, in ${depth} m of water`;
  const axes = {
    x: STEEP_WAVE_SPAN,
    y: rangeOf(exact),
    xLabel: 'Time from the crest (s)',
    yLabel: 'Above still water (m)',
  };
  const panel = new Panel({ title, ...axes, height: 240 });
  const legend = [
    ['○ ○  The true surface', exact, COLOURS.accent],
    ['——  Recovered by Crestline', series('eta')[1], COLOURS.line],
    ['– – –  What the sensor alone reads', series('hydrostatic')[1], COLOURS.muted],
  ].map(([name, heights, fill], row) =>
    text(`${name}: ${Math.max(...heights).toFixed(2)} m`, {
      x: LEGEND.x,
      y: LEGEND.rowHeight * (row + 1),
      fill,
    }),
  );
  return panel
    .level(0)
    .line(...series('hydrostatic'), { stroke: COLOURS.muted, 'stroke-dasharray': '6 4' })
    .line(...series('eta'))
    .dots(time, exact, { fill: '#fff', stroke: COLOURS.accent })
    .add(...legend);
}

save('steep-wave', 'The highest wave of a simulated storm in 3.8 m of water', [await steepWavePanel('surf/storm-d')]);

import type { Wave } from '../solver/index.ts';
import { flowPanel } from './flow-panel.ts';
import { type Measured, pressurePanel, profilePanel } from './profile-panels.ts';
import { figure } from './svg.ts';

/** The pressure above the profile, and the flow below, as an SVG document. */
export function waveFigure(wave: Wave, measured?: Measured): string {
  const panels = [pressurePanel(wave, measured), profilePanel(wave), flowPanel(wave)];
  return figure(`A ${wave.kind} wave: its pressure on the bed, its surface and its flow`, panels);
}

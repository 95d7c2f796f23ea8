import type { SensorOptions } from '../../pipeline/sensor-pipeline.ts';

/** So many take about a second together, which is too short to be worth interim alerts. */
const AT_ONCE = 4;

/**
 * The order in which sensors' pipelines are rebuilt from the journal, as after a restart. Taken a few at a time, the
 * first are done at once, and the rest leave the processor to the alerts. An array's sensors need each other, and go together.
 */
export class RebuildQueue {
  private readonly underWay = new Set<string>();
  private readonly waiting = new Set<string>();

  constructor(
    private readonly optionsOf: (sensor: string) => Pick<SensorOptions, 'members' | 'rules'>,
    private readonly onTurn: (sensor: string) => void,
  ) {}

  has(sensor: string): boolean {
    return this.underWay.has(sensor) || this.waiting.has(sensor);
  }

  isWaiting(sensor: string): boolean {
    return this.waiting.has(sensor);
  }

  /** Gives whether its rebuilding will be quick. */
  add(sensor: string): boolean {
    const { members, rules } = this.optionsOf(sensor);
    const isQuick = this.underWay.size < AT_ONCE;
    // No interim alert can stand in for a warning from a forecast.
    const mustBegin = rules.some(({ ahead }) => ahead) || members.some((member) => this.underWay.has(member.sensor));
    this.waiting.add(sensor);
    if (isQuick || mustBegin) this.begin(sensor);
    return isQuick;
  }

  remove(sensor: string): void {
    this.waiting.delete(sensor);
    if (!this.underWay.delete(sensor)) return;
    const [next] = this.waiting;
    if (next && this.underWay.size < AT_ONCE) this.begin(next);
  }

  private begin(first: string): void {
    for (const sensor of [first, ...this.optionsOf(first).members.map((member) => member.sensor)]) {
      if (!this.waiting.delete(sensor)) continue;
      this.underWay.add(sensor);
      this.onTurn(sensor);
    }
  }
}

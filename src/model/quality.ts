/** QARTOD flags. */
export const QUALITY = { good: 1, notEvaluated: 2, suspect: 3, bad: 4, missing: 9 } as const;

interface Meaning {
  readonly quality: number;
  /** Follows "N readings". */
  readonly readings: string;
  /** Stands alone, as a sensor's status. */
  readonly status: string;
}

/** What the checks can find of a reading. */
export const CONDITIONS = {
  ok: { quality: QUALITY.good, readings: 'passed every check', status: 'The readings pass every check.' },

  bridged: {
    quality: QUALITY.suspect,
    readings: 'were filled in across short gaps, and flagged',
    status: 'Many readings are missing, and are filled in.',
  },
  spike: {
    quality: QUALITY.suspect,
    readings: 'stood out as spikes, and were replaced and flagged',
    status: 'Many readings are spikes, and are replaced.',
  },
  rough: {
    quality: QUALITY.suspect,
    readings: 'changed faster than waves can at this depth, and were flagged',
    status: 'The pressure changes faster than waves can at this depth. The sensor may be loose.',
  },
  step: {
    quality: QUALITY.suspect,
    readings: 'followed a step, as when a sensor slides; the level starts afresh there',
    status: "The pressure has stepped, as when a sensor slides. Check the sensor's height.",
  },
  'clock-step': {
    quality: QUALITY.suspect,
    readings: "followed a step back of the sensor's clock, and were flagged",
    status: "The sensor's clock has stepped back. The readings that overlapped are set aside.",
  },
  exposed: {
    quality: QUALITY.suspect,
    readings: 'lay in troughs that bared the sensor, and were flagged; those waves may be higher than they seem',
    status: 'The troughs bare the sensor, so the waves may be higher than they seem.',
  },
  'arrival-time': {
    quality: QUALITY.suspect,
    readings: 'had no time, took that of arrival, and were flagged',
    status: 'The messages have no time, so they take that of their arrival, and are flagged.',
  },
  'no-current': {
    quality: QUALITY.suspect,
    readings: 'came while the current was not known, so none was assumed, and were flagged',
    status: 'The current is not known, so none is assumed. Check the current meter.',
  },

  missing: { quality: QUALITY.missing, readings: 'had no value', status: 'The readings have no values.' },
  'out-of-range': {
    quality: QUALITY.bad,
    readings: "were at the top of the sensor's range",
    status: "The pressure reaches the top of the sensor's range.",
  },
  'impossible-depth': {
    quality: QUALITY.bad,
    readings: 'showed more water than any sea has; the unit is the likely cause',
    status: 'The pressure shows more water than any sea has. The unit is the likely cause.',
  },
  'unknown-reference': {
    quality: QUALITY.bad,
    readings: 'were 85 kPa or more, which could be gauge or absolute pressure; set the reference',
    status: 'The pressure is 85 kPa or more, which could be gauge or absolute. Set the reference.',
  },
  'no-barometer': {
    quality: QUALITY.bad,
    readings: "came while the air's pressure was not known; check the barometer and its unit",
    status: "The air's pressure is not known. Check the barometer and its unit.",
  },
  flat: {
    quality: QUALITY.bad,
    readings: 'were stuck at one value',
    status: 'The pressure is stuck at one value, or at the top of its range.',
  },
  garbled: {
    quality: QUALITY.bad,
    readings: 'jumped about far more than waves can at this depth',
    status: 'The pressure jumps about far more than waves can at this depth. The sensor is faulty.',
  },
  'out-of-water': {
    quality: QUALITY.bad,
    readings: 'showed no water over the sensor; if it was submerged, check the unit, the reference and dryBelow',
    status: 'The sensor is out of the water.',
  },
  moving: {
    quality: QUALITY.bad,
    readings: 'were taken on the way down, before the sensor came to rest',
    status: 'The sensor is on its way down, or has not yet come to rest.',
  },
} as const satisfies Record<string, Meaning>;

/** Why sound readings can give no waves. */
const LIMITS = {
  'too-slow': {
    readings: 'were too far apart for waves, and gave the level and long waves only',
    status: 'The readings are over 2.5 s apart, too slow for waves. They give the level and long waves only.',
  },
  'too-deep': {
    readings: 'were too deep for waves to reach, and gave the level and long waves only',
    status: 'The sensor is too deep for waves to reach it. It gives the level and long waves only.',
  },
  'too-short': {
    readings: 'lay in stretches too short for waves, and gave the level only',
    status: 'The readings come in stretches too short for waves. They give the level only.',
  },
} as const;

/** What a user should know of a sensor, although it is no fault of the pressures. */
const REMARKS = {
  'clock-shifted': {
    readings: 'came from a clock that is wrong, and were given times that follow their arrival',
    status: "The sensor's clock is wrong, so its times are shifted to follow their arrival. Set its clock.",
  },
  'clock-wrong': {
    readings: 'had times that cannot be true, and were set aside',
    status: "The sensor's clock is wrong, so its messages are set aside. Set its clock, and see crestline rejected.",
  },
  'old-barometer': {
    readings: "came over an hour after the barometer's last value, which was held; their level is flagged",
    status:
      "The barometer's last value is over an hour old. It is held, so the waves are sound and the level is suspect.",
  },
} as const;

/** Readings that have no place in the series. */
const SURPLUS = {
  repeated: { readings: 'had the time of an earlier reading, which was kept' },
  late: { readings: 'came after later readings had been used' },
  stray: { readings: 'had a time far ahead of the readings around them, and were set aside' },
} as const;

export type Condition = keyof typeof CONDITIONS;
export type Limit = keyof typeof LIMITS;
export type Remark = keyof typeof REMARKS;
export type StatusState = Condition | Limit | Remark;
export type Notice = Exclude<StatusState, 'ok'> | keyof typeof SURPLUS;

/** Told of each reading that was filled in, flagged or set aside. A late one comes with its place in the journal. */
export type Notify = (notice: Notice, time: number, seq?: number) => void;

const MEANINGS = { ...CONDITIONS, ...LIMITS, ...REMARKS, ...SURPLUS };

export function describeNotice(notice: Notice, count: number): string {
  const { readings } = MEANINGS[notice];
  return count === 1 ? `1 reading ${readings.replaceAll('were ', 'was ')}` : `${count} readings ${readings}`;
}

export function statusMessage(state: StatusState): string {
  return MEANINGS[state].status;
}

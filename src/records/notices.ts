/** What can befall a reading in the pipeline, in words that follow "N readings". */
const NOTICES = {
  bridged: 'were filled in across short gaps, and flagged',
  missing: 'had no value',
  repeated: 'had the time of an earlier reading, which was kept',
  late: 'came after later readings had been used, or repeated them',
  dry: 'showed no water over the sensor; if it was submerged, check the unit and the reference',
  'no-barometer': "lay outside the barometer's record",
  'unknown-reference': 'were 85 kPa or more, which could be gauge or absolute pressure; set the reference',
  'impossible-depth': 'showed more water than any sea has; the unit is the likely cause',
} as const;

export type Notice = keyof typeof NOTICES;

/** Told once for each reading that was filled in or set aside. */
export type Notify = (notice: Notice) => void;

export function describeNotice(notice: Notice, count: number): string {
  return `${count} ${count === 1 ? 'reading' : 'readings'} ${NOTICES[notice]}`;
}

import { writeFile } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { InputError } from '../model/errors.ts';
import { describeNotice } from '../model/quality.ts';
import type { SensorReadings } from '../model/readings.ts';
import type { Result, ResultType } from '../model/results.ts';
import { clockOffsetAt } from '../model/site.ts';
import { type LineState, lineStateOf, type Transect, transectsOf } from '../model/transect.ts';
import { type EndOfRecord, recordedPipeline } from '../pipeline/array-pipeline.ts';
import type { Sample } from '../pipeline/quality/sample.ts';
import { Pump } from '../pipeline/stage.ts';
import { isFilling } from '../pipeline/statistics/sea-state.ts';
import { directionalLayout } from '../sinks/netcdf/directional-variables.ts';
import { NetcdfFile } from '../sinks/netcdf/netcdf-file.ts';
import { resultsLayout } from '../sinks/netcdf/variables.ts';
import type { ParquetFile } from '../sinks/parquet-file.ts';
import { ResultFolder } from '../sinks/result-folder.ts';
import type { Job } from './deployment.ts';
import { Findings } from './findings.ts';
import { type OutputName, withWorkFor } from './outputs.ts';
import { Digest } from './report/digest.ts';
import { arrayReport, type Outcome, sensorReport } from './report/report.ts';
import { summarise, Tally } from './summary.ts';
import { ThreadedRecovery } from './threads/threaded-recovery.ts';
import { writeTransects } from './transect-file.ts';

/** In Pa. An absolute sensor that is further than this from the air's pressure is not merely out of the water. */
const LARGEST_OFFSET = 5000;

export interface ProcessOptions {
  readonly mostThreads: number;
  /** The files that are worked out, and written. */
  readonly wanted: ReadonlySet<OutputName>;
  /** Whether the surface is written as Parquet, and not as CSV. */
  readonly parquet: boolean;
  /** Where the transects go, if the sensors lie along a line. */
  readonly transectPath: string;
}

export interface Processed {
  /** A few lines on each sensor. */
  readonly summary: string;
  /** What a report of several sensors needs. There are no outcomes if no report is wanted. */
  readonly outcomes: readonly Outcome[];
  readonly transects: readonly Transect[];
}

/**
 * Streams the records of one sensor, or of one array, through the pipeline into their folders. The number of threads
 * changes nothing. It throws an InputError if one was plainly misread.
 */
export async function processRecordings(
  all: readonly Job[],
  options: ProcessOptions,
  onProgress: (rows: number) => void,
): Promise<Processed> {
  const { mostThreads, wanted, transectPath } = options;
  const jobs = all.map((job) => withWorkFor(wanted, job));
  const threads = ThreadedRecovery.start(jobs, mostThreads);
  const outputs: Output[] = [];
  try {
    for (const job of jobs) outputs.push(await Output.create(job, options));
    const sensors = outputs.map(({ job, findings }) => ({
      ...job,
      notify: findings.notify,
      onChecked: (samples: readonly Sample[]) => findings.add(samples),
      wantsPreview: wanted.has('previews') ? () => true : undefined,
      recover: threads?.operatorFor(job),
    }));
    const pump = new Pump(recordedPipeline(sensors));
    const write = async (results: readonly Result[]): Promise<void> => {
      for (const output of outputs) await output.append(results.filter(({ sensor }) => sensor === output.job.sensor));
    };

    for await (const input of inOrderOfTime(jobs)) {
      await write(pump.push(input));
      await threads?.hasRoom();
      if ('time' in input) onProgress(input.time.length);
    }
    await write(await pump.endLater());
    for (const output of outputs) await output.finish();
    const transects = transectsOf(outputs.flatMap(({ lineStates }) => lineStates));
    if (wanted.has('transect') && transects.length > 0) {
      await writeTransects(transectPath, transects, jobs[0].recording.dated);
    }
    return {
      summary: outputs.map(({ job, findings, tally }) => summarise(job, findings, tally)).join(''),
      outcomes: outputs.flatMap(({ outcome }) => outcome ?? []),
      transects,
    };
  } finally {
    await threads?.stop();
    for (const output of outputs) await output.close();
  }
}

/** The report of all the sensors together, in the folder that holds theirs. */
export async function writeArrayReport(folder: string, all: readonly Processed[]): Promise<void> {
  const outcomes = all.flatMap((processed) => processed.outcomes);
  const lines = all.map(({ transects }) => transects);
  if (outcomes.length > 1) await writeFile(join(folder, 'report.html'), arrayReport(outcomes, lines));
}

/** Always reads on in the record that is furthest behind, so that none waits long for the others. */
async function* inOrderOfTime(jobs: readonly Job[]): AsyncIterable<SensorReadings | EndOfRecord> {
  const readers = jobs.map(({ sensor, site, recording }) => {
    return { sensor, site, batches: recording.read()[Symbol.asyncIterator](), until: -Infinity };
  });
  while (readers.length > 0) {
    const reader = readers.reduce((behind, other) => (other.until < behind.until ? other : behind));
    const { sensor, site } = reader;
    const { done, value } = await reader.batches.next();
    if (done) {
      readers.splice(readers.indexOf(reader), 1);
      yield { sensor, ended: true };
    } else {
      const stamp = value.time[value.time.length - 1];
      reader.until = stamp + clockOffsetAt(site, stamp);
      yield { ...value, sensor };
    }
  }
}

/** One sensor's folder of results, with what its summary and its report need. */
class Output {
  readonly findings = new Findings();
  readonly tally = new Tally();
  readonly lineStates: LineState[] = [];

  private constructor(
    readonly job: Job,
    private readonly folder: ResultFolder,
    private readonly netcdfFiles: readonly NetcdfFile[],
    private readonly parquetFile: ParquetFile | undefined,
    /** Only for the report. */
    private readonly digest: Digest | undefined,
  ) {}

  static async create(job: Job, { wanted, parquet }: ProcessOptions): Promise<Output> {
    const { dated, date } = job.recording;
    const isPossible: Partial<Record<ResultType, boolean>> = {
      surface: !parquet,
      preview: job.site.preview,
      forecast: job.forecastFrom !== undefined,
    };
    const folder = new ResultFolder(job.folder, dated);
    await folder.create(({ type, name }) => wanted.has(parse(name).name as OutputName) && (isPossible[type] ?? true));

    const layouts = [
      ['results', resultsLayout],
      ['directional-spectra', directionalLayout],
    ] as const;
    const netcdfFiles: NetcdfFile[] = [];
    for (const [name, layoutFor] of layouts.filter(([name]) => wanted.has(name))) {
      netcdfFiles.push(await NetcdfFile.create(join(job.folder, `${name}.nc`), layoutFor(date)));
    }
    // Its library is slow to load.
    const writer = parquet && wanted.has('surface') ? await import('../sinks/parquet-file.ts') : undefined;
    const parquetFile = writer && new writer.ParquetFile(join(job.folder, 'surface.parquet'), dated);
    return new Output(job, folder, netcdfFiles, parquetFile, wanted.has('report') ? new Digest() : undefined);
  }

  get outcome(): Outcome | undefined {
    const { job, findings, tally, digest } = this;
    return digest && { job, findings, tally, digest };
  }

  async append(results: readonly Result[]): Promise<void> {
    for (const result of results) {
      if (result.type === 'sea-state') this.lineStates.push(...lineStateOf(result));
      // A later sea state has all the readings of one whose span was still filling.
      if (result.type === 'sea-state' && isFilling(result, this.job.site)) continue;
      this.tally.addResult(result);
      this.digest?.add(result);
    }
    await this.folder.append(results);
    for (const file of this.netcdfFiles) await file.append(results);
    await this.parquetFile?.append(results);
  }

  async finish(): Promise<void> {
    const { job, findings, outcome } = this;
    const { sensor, site, method } = job;
    refuseIfMisread(job, findings);
    const attributes = {
      title: `The sea surface at ${sensor}, recovered from bottom pressure`,
      source: `Crestline, with the method ${method}`,
      sensor,
      sensor_height: [site.sensorHeight],
      water_density: [site.density],
    };
    for (const file of this.netcdfFiles) await file.finish(attributes);
    await this.parquetFile?.finish();
    if (outcome) await writeFile(join(job.folder, 'report.html'), sensorReport(outcome));
  }

  async close(): Promise<void> {
    for (const file of this.netcdfFiles) await file.close();
  }
}

function refuseIfMisread({ recording, site }: Job, { notices, depth, offset }: Findings): void {
  const [{ path, reference = site.reference }] = recording.files;
  const isFaultOfSensor = (['flat', 'moving', 'garbled'] as const).some((notice) => notices.has(notice));
  const isInAir = reference === 'absolute' && Math.abs(offset.least) < LARGEST_OFFSET;
  if (depth.count > 0 || isInAir || isFaultOfSensor) return;
  const reasons = [...notices].map(([notice, { readings }]) => describeNotice(notice, readings));
  throw new InputError(`${path} gives no surface: ${reasons.join('. ')}.`);
}

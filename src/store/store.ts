import { type AlertRecord, isLasting } from '../model/alert.ts';
import { InputError } from '../model/errors.ts';
import { Acknowledgements } from './acknowledgements.ts';
import { Database, isLocked, lockFolder } from './database.ts';
import { DeadLetters } from './dead-letters.ts';
import { Journal } from './journal.ts';
import { Notifications } from './notifications.ts';
import { Progress } from './progress.ts';
import { ResultLog } from './result-log.ts';
import { Series } from './series.ts';

/** Everything that Crestline keeps, in one SQLite file. */
export class Store {
  readonly journal: Journal;
  readonly deadLetters: DeadLetters;
  readonly results: ResultLog;
  readonly series: Series;
  readonly acknowledgements: Acknowledgements;
  readonly progress: Progress;
  readonly notifications: Notifications;

  private constructor(
    readonly database: Database,
    private readonly unlock?: () => void,
  ) {
    this.journal = new Journal(database);
    this.deadLetters = new DeadLetters(database);
    this.results = new ResultLog(database);
    this.series = new Series(database);
    this.acknowledgements = new Acknowledgements(database);
    this.progress = new Progress(database);
    this.notifications = new Notifications(database);
  }

  /** For the running service, of which there may be only one. */
  static openExclusive(folder: string): Store {
    const unlock = lockFolder(folder);
    try {
      return new Store(Database.openExclusive(folder), unlock);
    } catch (error) {
      unlock();
      throw error;
    }
  }

  /** For its workers, and for commands that look at it. */
  static openShared(folder: string): Store {
    return new Store(Database.openShared(folder));
  }

  static openRunning(folder: string): Store {
    if (!isLocked(folder))
      throw new InputError(`No Crestline is running on the store in ${folder}. Start crestline run first.`);
    return Store.openShared(folder);
  }

  /** All of the work reaches the disk before this returns, or none of it does. */
  transaction(work: () => void): void {
    this.database.transaction(work);
  }

  /** The alerts of a sensor's conditions that still last. */
  openAlerts(sensor: string): AlertRecord[] {
    const alerts = this.progress.openAlerts(sensor) ?? this.results.lastOfEachRule(sensor);
    return alerts.filter((alert) => isLasting(alert) && alert.state === 'confirmed');
  }

  /** Deletes the journal's copies of what Kafka holds, of one sensor or of all, and any backlog among them. */
  dropCopies(sensor?: string): void {
    const [where, values] = sensor === undefined ? ['', []] : ['AND sensor = ?', [sensor]];
    this.database.run(`DELETE FROM readings WHERE kafka_offset IS NOT NULL ${where}`, ...values);
    this.database.run('DELETE FROM backlog WHERE seq NOT IN (SELECT seq FROM readings)');
  }

  close(): void {
    this.database.close();
    this.unlock?.();
  }
}

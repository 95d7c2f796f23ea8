import type { Notification } from '../model/alert.ts';
import type { Database } from './database.ts';

/** What people have been told or have yet to be, and each cool-down's state. */
export class Notifications {
  constructor(private readonly database: Database) {}

  append(notification: Notification, now: number): void {
    this.database.run('INSERT INTO notifications (received, body) VALUES (?, ?)', now, JSON.stringify(notification));
  }

  lastSeq(): number {
    return this.database.number("SELECT seq FROM sqlite_sequence WHERE name = 'notifications'") ?? 0;
  }

  after(seq: number, limit: number): { seq: number; item: Notification }[] {
    const sql = 'SELECT seq, body FROM notifications WHERE seq > ? ORDER BY seq LIMIT ?';
    return this.database
      .all<{ seq: number; body: string }>(sql, seq, limit)
      .map((row) => ({ seq: row.seq, item: JSON.parse(row.body) }));
  }

  /** A key is a JSON list that begins with the sensor. */
  coolDown<State>(key: string): State | undefined {
    return this.select<State>('key = ?', key).at(0)?.state;
  }

  coolDownsOf<State>(sensor: string): { key: string; state: State }[] {
    return this.select('key ->> 0 = ?', sensor);
  }

  dropCoolDowns(sensor: string): void {
    this.database.run('DELETE FROM cool_downs WHERE key ->> 0 = ?', sensor);
  }

  /** Those that hold something back, and have run out. */
  dueCoolDowns<State>(now: number): { key: string; state: State }[] {
    return this.select('due <= ?', now);
  }

  saveCoolDown(key: string, state: unknown, due: number | null): void {
    this.database.run(
      'INSERT OR REPLACE INTO cool_downs (key, state, due) VALUES (?, ?, ?)',
      key,
      JSON.stringify(state),
      due,
    );
  }

  private select<State>(where: string, value: unknown): { key: string; state: State }[] {
    const rows = this.database.all<{ key: string; state: string }>(
      `SELECT key, state FROM cool_downs WHERE ${where}`,
      value,
    );
    return rows.map(({ key, state }) => ({ key, state: JSON.parse(state) }));
  }
}

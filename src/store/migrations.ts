/** Entry n takes a store from format version n to n + 1. Add to the end, and never edit one. */
export const MIGRATIONS = [
  `CREATE TABLE readings (
     seq INTEGER PRIMARY KEY AUTOINCREMENT,
     sensor TEXT NOT NULL,
     last_time REAL NOT NULL,
     unit TEXT,
     reference TEXT,
     time BLOB NOT NULL,
     pressure BLOB NOT NULL
   );
   CREATE INDEX readings_by_sensor ON readings (sensor, last_time);
   CREATE TABLE rejected (
     seq INTEGER PRIMARY KEY AUTOINCREMENT,
     received REAL NOT NULL,
     topic TEXT NOT NULL,
     payload BLOB NOT NULL,
     reason TEXT NOT NULL
   );
   CREATE TABLE results (
     seq INTEGER PRIMARY KEY AUTOINCREMENT,
     sensor TEXT NOT NULL,
     type TEXT NOT NULL,
     time REAL NOT NULL,
     body TEXT NOT NULL
   );
   CREATE INDEX results_by_sensor ON results (sensor, type, time);
   CREATE TABLE sensors (sensor TEXT PRIMARY KEY, flushed INTEGER NOT NULL);
   CREATE TABLE cursors (reader TEXT PRIMARY KEY, seq INTEGER NOT NULL);`,

  `ALTER TABLE readings ADD COLUMN received REAL NOT NULL DEFAULT 0;
   ALTER TABLE readings ADD COLUMN stamped_on_arrival INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE readings ADD COLUMN kafka_offset INTEGER;
   UPDATE readings SET received = last_time;
   CREATE INDEX readings_in_order ON readings (sensor, seq);
   ALTER TABLE results ADD COLUMN id TEXT NOT NULL DEFAULT '';
   ALTER TABLE results ADD COLUMN stored REAL NOT NULL DEFAULT 0;
   UPDATE results SET id = body ->> 'id', stored = time;
   UPDATE results SET body = json_set(body, '$.hydrostatic', json((SELECT json_group_array(NULL) FROM json_each(body, '$.time'))))
     WHERE type = 'surface';
   DROP INDEX results_by_sensor;
   CREATE UNIQUE INDEX results_by_sensor ON results (sensor, type, time, id);
   CREATE INDEX alerts_in_order ON results (seq) WHERE type = 'alert';
   ALTER TABLE sensors ADD COLUMN seq INTEGER NOT NULL DEFAULT 0;
   UPDATE sensors SET seq = coalesce((SELECT seq FROM cursors WHERE reader = 'pipeline'), 0);
   DELETE FROM cursors WHERE reader = 'pipeline';
   CREATE TABLE backlog (seq INTEGER PRIMARY KEY, sensor TEXT NOT NULL, until REAL NOT NULL);
   CREATE INDEX backlog_by_sensor ON backlog (sensor);
   CREATE TABLE revisions (requested REAL NOT NULL, sensor TEXT NOT NULL, start REAL NOT NULL, end REAL NOT NULL);
   CREATE TABLE notifications (seq INTEGER PRIMARY KEY AUTOINCREMENT, received REAL NOT NULL, body TEXT NOT NULL);
   CREATE TABLE cool_downs (key TEXT PRIMARY KEY, state TEXT NOT NULL, due REAL);
   CREATE INDEX cool_downs_due ON cool_downs (due) WHERE due IS NOT NULL;
   CREATE TABLE refused (
     seq INTEGER PRIMARY KEY AUTOINCREMENT,
     received REAL NOT NULL,
     sink TEXT NOT NULL,
     body TEXT NOT NULL,
     reason TEXT NOT NULL
   );`,

  `ALTER TABLE readings ADD COLUMN clock_shift REAL NOT NULL DEFAULT 0;
   ALTER TABLE sensors ADD COLUMN open_alerts TEXT;`,

  `ALTER TABLE rejected ADD COLUMN user TEXT;
   ALTER TABLE rejected ADD COLUMN retained INTEGER NOT NULL DEFAULT 0;
   UPDATE rejected SET retained = 1 WHERE reason LIKE 'it was retained%';
   ALTER TABLE rejected ADD COLUMN resend INTEGER NOT NULL DEFAULT 0;
   CREATE INDEX rejected_to_resend ON rejected (seq) WHERE resend;
   ALTER TABLE refused ADD COLUMN resend INTEGER NOT NULL DEFAULT 0;
   CREATE INDEX refused_to_resend ON refused (sink, seq) WHERE resend;
   ALTER TABLE cursors ADD COLUMN problem TEXT;
   ALTER TABLE readings ADD COLUMN velocity_east BLOB;
   ALTER TABLE readings ADD COLUMN velocity_north BLOB;`,

  `ALTER TABLE readings ADD COLUMN first_time REAL;
   ALTER TABLE readings ADD COLUMN block BLOB;
   CREATE INDEX blocks_by_sensor ON readings (sensor, last_time, seq, first_time) WHERE first_time IS NOT NULL;
   ALTER TABLE results ADD COLUMN packed BLOB;
   CREATE INDEX details_in_order ON results (seq) WHERE type IN ('surface', 'segment', 'preview', 'forecast');`,

  `CREATE TABLE acknowledgements (
     seq INTEGER PRIMARY KEY AUTOINCREMENT,
     alert_id TEXT NOT NULL UNIQUE,
     received REAL NOT NULL,
     name TEXT
   );`,
];

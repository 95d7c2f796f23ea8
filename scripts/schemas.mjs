// Writes the JSON Schemas in config/schema, from the settings' schema and the records' types.
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createGenerator } from 'ts-json-schema-generator';
import { z } from 'zod';
import { settingsSchema } from '../dist/settings/schema.js';

const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const [folder = inRepository('config/schema')] = process.argv.slice(2);

/** The loader fills in a variable or a file before it checks the text. */
function allowPlaceholder({ jsonSchema }) {
  const orPlaceholder = String.raw`|\$\{.+\}`;
  if (jsonSchema.pattern?.endsWith(orPlaceholder) === false) jsonSchema.pattern += orPlaceholder;
}

const settings = z.toJSONSchema(settingsSchema, { io: 'input', target: 'draft-7', override: allowPlaceholder });
const records = createGenerator({
  path: inRepository('dist/model/results.d.ts'),
  type: 'Result',
  skipTypeCheck: true,
  // A later version may add a field, and must not fail a reader's validation for it.
  additionalProperties: true,
}).createSchema('Result');

mkdirSync(folder, { recursive: true });
for (const [name, schema] of Object.entries({ settings, records })) {
  writeFileSync(`${folder}/${name}.json`, `${JSON.stringify({ title: `Crestline's ${name}`, ...schema }, null, 2)}\n`);
}

// Writes the JSON Schemas in config/schema, from the settings' schema and the records' types, and the OpenAPI.
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createGenerator } from 'ts-json-schema-generator';
import { z } from 'zod';
import { settingsSchema } from '../dist/settings/schema.js';
import { describeApi } from './openapi.mjs';

const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const [folder = inRepository('config/schema')] = process.argv.slice(2);

/** The loader fills in a variable or a file before it checks the text. */
function allowPlaceholder({ jsonSchema }) {
  const orPlaceholder = String.raw`|\$\{.+\}`;
  if (jsonSchema.pattern?.endsWith(orPlaceholder) === false) jsonSchema.pattern += orPlaceholder;
}

const settings = z.toJSONSchema(settingsSchema, { io: 'input', target: 'draft-7', override: allowPlaceholder });

function schemaOfTypes(file, type) {
  // A later version may add a field, and must not fail a reader's validation for it.
  const options = { path: inRepository(`dist/model/${file}.d.ts`), skipTypeCheck: true, additionalProperties: true };
  return createGenerator({ ...options, type }).createSchema(type);
}

const records = schemaOfTypes('results', 'Result');
const documents = {
  settings: { title: "Crestline's settings", ...settings },
  records: { title: "Crestline's records", ...records },
  openapi: describeApi({ ...records.definitions, ...schemaOfTypes('api', '*').definitions }),
};

mkdirSync(folder, { recursive: true });
for (const [name, document] of Object.entries(documents)) {
  writeFileSync(`${folder}/${name}.json`, `${JSON.stringify(document, null, 2)}\n`);
}

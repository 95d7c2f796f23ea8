import Ajv from 'ajv';
import { expect, it } from 'vitest';
import { blocksIn } from './support/docs.js';
import { inRepository, readJson } from './support/files.js';

const schema = readJson(inRepository('config/schema/records.json'));
const examples = blocksIn('docs/records.md', 'json').map((text) => JSON.parse(text));
const definitions = Object.values(schema.definitions).filter(({ properties }) => properties?.type?.const);

it('the manual has one example of each type of record', () => {
  const types = definitions.map(({ properties }) => properties.type.const);
  expect(examples.map(({ type }) => type).sort()).toEqual(types.sort());
});

it.each(examples)("the manual's $type record passes the JSON Schema, and has no field that it lacks", (example) => {
  const isValid = new Ajv({ strict: false }).compile(schema);
  expect(isValid(example), JSON.stringify(isValid.errors)).toBe(true);

  const { properties } = definitions.find((definition) => definition.properties.type.const === example.type);
  expect(Object.keys(example).filter((field) => !(field in properties))).toEqual([]);
});

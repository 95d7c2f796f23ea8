// Describes the API in OpenAPI 3.1, from the routes that serve it and the schemas that read its parameters.
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { WARNING_HEADER } from '../dist/web/api.js';
import { ROUTES } from '../dist/web/routes.js';

const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));

const SENSOR = { name: 'sensor', in: 'path', required: true, schema: { type: 'string' }, description: 'Its id.' };
const STRICT = {
  name: 'strict',
  in: 'query',
  schema: { type: 'boolean' },
  description: `If true, what would only be told in the header ${WARNING_HEADER} is an error.`,
};
const WARNING = {
  description: 'What looks wrong with the request, such as an unknown sensor or a time in seconds.',
  schema: { type: 'string' },
};

/** From a type as TypeScript writes it: `Name`, `Name[]` or `Name | null`. */
function schemaOf(type) {
  const [, name, suffix] = /^(\w+)(.*)$/.exec(type);
  const named = { $ref: `#/definitions/${name}` };
  if (suffix === '[]') return { type: 'array', items: named };
  return suffix === ' | null' ? { anyOf: [named, { type: 'null' }] } : named;
}

const asJson = (schema) => ({ 'application/json': { schema } });

function operationOf({ method, path, summary, parameters, gives }) {
  const { $schema, ...given } = z.toJSONSchema(parameters, { io: 'input' });
  const content = gives.file ? { [gives.file]: { schema: { type: 'string' } } } : asJson(schemaOf(gives.json));
  const failure = { description: 'What is wrong, and its remedy.', content: asJson(schemaOf('ApiError')) };
  const responses = { 200: { description: 'The answer.', content }, default: failure };
  if (method === 'POST') return { summary, requestBody: { required: true, content: asJson(given) }, responses };

  const inQuery = Object.entries(given.properties).map(([name, { description, ...schema }]) => {
    return { name, in: 'query', description, schema };
  });
  responses[200].headers = { [WARNING_HEADER]: WARNING };
  return { summary, parameters: [...(path.includes('{sensor}') ? [SENSOR] : []), ...inQuery, STRICT], responses };
}

/** `definitions` are the JSON Schemas of the model's types, by name. */
export function describeApi(definitions) {
  const document = {
    openapi: '3.1.0',
    info: {
      title: "Crestline's API",
      version,
      description: 'Times are milliseconds since 1970, and lengths are metres. Later versions may add fields.',
    },
    // The token is needed only where the setting http.token is given.
    security: [{ token: [] }, {}],
    paths: Object.fromEntries(
      ROUTES.map((route) => [route.path, { [route.method.toLowerCase()]: operationOf(route) }]),
    ),
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } }, schemas: definitions },
  };
  return JSON.parse(JSON.stringify(document).replaceAll('#/definitions/', '#/components/schemas/'));
}

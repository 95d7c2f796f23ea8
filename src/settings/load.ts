import { readFileSync } from 'node:fs';
import { LineCounter, parseDocument } from 'yaml';
import type * as z from 'zod';
import { describeFault, type Fault, faultsIn, fileError, InputError, messageOf, pathText } from '../model/errors.ts';
import { decoderFor } from '../platform/encoding.ts';
import { type Settings, settingsSchema } from './schema.ts';

type Environment = Readonly<Record<string, string | undefined>>;

const VARIABLE = /\$\{(\w+|file:[^}\n]+)\}/g;
/** Stands for a variable while the YAML is read, where its braces would end a `{ key: value }`. From the private use area. */
const MARK = '\uE000';
const MARKED_VARIABLE = new RegExp(`${MARK}([\\da-f]+)${MARK}`, 'g');

/** Reads a settings file, or gives the defaults without one. */
export function loadSettings(path: string | undefined, environment: Environment = process.env): Settings {
  if (path === undefined) return settingsSchema.parse({});
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw fileError('read the settings', path, error);
  }
  return parseSettings(decoderFor(bytes).decode(bytes), path, environment);
}

/** Throws an InputError that lists every fault, each with its path. */
export function parseSettings(text: string, source: string, environment: Environment): Settings {
  const refuse = (faults: readonly Fault[]): never => {
    const lines = faults.map((fault) => `\n  ${describeFault(fault)}`);
    throw new InputError(`Correct the settings in ${source}:${lines.join('')}`);
  };

  const marked = text.replace(VARIABLE, (_, name: string) => MARK + Buffer.from(name).toString('hex') + MARK);
  const yaml = readYaml(marked.replace(/\r+\n?/g, '\n'));
  if (yaml.faults.length > 0) return refuse(yaml.faults);

  // A variable's value, or one in quotes, is text, unless the schema wants a number or a boolean in its place.
  const unset: Fault[] = [];
  const asText = settingsSchema.safeParse(substitute(yaml.value, [], { environment, unset, typed: new Set() }));
  const typed = new Set(asText.success ? [] : pathsOf(asText.error.issues, []));
  const result = settingsSchema.safeParse(substitute(yaml.value, [], { environment, unset: [], typed }));

  const invalid = result.success ? [] : faultsIn(result.error);
  const faults = [...unset, ...invalid.filter((fault) => !unset.some(({ path }) => path === fault.path))];
  return result.success && faults.length === 0 ? result.data : refuse(faults);
}

/** Where the faults lie, also inside a value that may take one of several forms. */
function pathsOf(issues: readonly z.core.$ZodIssue[], parent: readonly PropertyKey[]): string[] {
  return issues.flatMap((issue) => {
    const path = [...parent, ...issue.path];
    return [pathText(path), ...(issue.code === 'invalid_union' ? pathsOf(issue.errors.flat(), path) : [])];
  });
}

function readYaml(text: string): { value?: unknown; faults: Fault[] } {
  // The library's own messages quote the line, which may hold a password.
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'error' });
  const faults = document.errors.map(({ pos, message }) => ({
    path: `line ${lineCounter.linePos(pos[0]).line}`,
    message,
  }));
  try {
    return faults.length > 0 ? { faults } : { value: document.toJS(), faults };
  } catch (error) {
    return { faults: [{ path: '', message: messageOf(error) }] };
  }
}

interface Substitution {
  readonly environment: Environment;
  /** Collects the variables that are not set. */
  readonly unset: Fault[];
  /** Paths at which a text may stand for a number or a boolean. */
  readonly typed: ReadonlySet<string>;
}

/** No setting lies deeper, and an alias can make YAML endless. */
const MAX_DEPTH = 8;

/** Fills in variables after the YAML is read, so that no value can change its structure. */
function substitute(value: unknown, path: readonly PropertyKey[], context: Substitution): unknown {
  if (typeof value === 'string') return fillIn(value, pathText(path), context);
  if (typeof value !== 'object' || value === null || path.length > MAX_DEPTH) return value;
  if (Array.isArray(value)) return value.map((item, index) => substitute(item, [...path, index], context));
  const entries = Object.entries(value).map(([key, item]) => [key, substitute(item, [...path, key], context)]);
  return Object.fromEntries(entries);
}

function fillIn(template: string, path: string, { environment, unset, typed }: Substitution): unknown {
  const text = template.replace(MARKED_VARIABLE, (_, hex: string) => {
    try {
      return lookUp(Buffer.from(hex, 'hex').toString(), environment);
    } catch (error) {
      unset.push({ path, message: messageOf(error) });
      return '';
    }
  });
  if (!typed.has(path)) return text;
  if (text === 'true' || text === 'false') return text === 'true';
  return text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text);
}

/** Of `${NAME}`, or of `${file:PATH}`, which is how Docker and systemd pass secrets. */
function lookUp(name: string, environment: Environment): string {
  if (!name.startsWith('file:')) {
    const value = environment[name];
    if (value === undefined) throw new InputError(`the environment variable ${name} is not set`);
    return value;
  }
  const path = name.slice('file:'.length);
  try {
    return readFileSync(path, 'utf8').replace(/\r?\n$/, '');
  } catch (error) {
    throw fileError('read', path, error);
  }
}

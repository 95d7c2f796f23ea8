// How this viewer wants things shown. The address may set them, as for a wall display, and the browser remembers them.
import type { LengthUnit } from '../../model/alert.ts';
import { find } from './dom.ts';

const OWN_ZONE = new Intl.DateTimeFormat().resolvedOptions().timeZone;

/** A browser may forbid a page to store anything. */
export function remembered(name: string, newValue?: string | null): string | null {
  try {
    if (typeof newValue === 'string') localStorage.setItem(name, newValue);
    return localStorage.getItem(name);
  } catch {
    return newValue ?? null;
  }
}

function chosen(name: string): string {
  return remembered(name, new URLSearchParams(location.search).get(name)) ?? '';
}

function isZone(timeZone: string): boolean {
  try {
    return new Intl.DateTimeFormat(undefined, { timeZone }).format() !== '';
  } catch {
    return false;
  }
}

export const units: LengthUnit = chosen('units') === 'ft' ? 'ft' : 'm';
export const timeZone = isZone(chosen('zone')) ? chosen('zone') : OWN_ZONE;
/** It is stored with each acknowledgement. */
export const viewerName = chosen('name');

/** The form reloads the page with its choices in the address. */
export function showPreferences(form: HTMLFormElement): void {
  const zones = new Set(['UTC', timeZone, ...Intl.supportedValuesOf('timeZone')]);
  const zone = find<HTMLSelectElement>(form, '[name=zone]');
  zone.append(new Option(`This device's (${OWN_ZONE})`, ''), ...[...zones].map((name) => new Option(name)));
  zone.value = isZone(chosen('zone')) ? timeZone : '';
  find<HTMLSelectElement>(form, '[name=units]').value = units;
  find<HTMLInputElement>(form, '[name=name]').value = viewerName;
}

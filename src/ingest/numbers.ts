const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Up to this many digits make an exact whole number, and one division then rounds just as `Number` does. */
const EXACT_DIGITS = 15;
const ZERO = '0'.charCodeAt(0);

/** Unlike `Number`, it takes no empty text, hexadecimal or infinity for a number. */
export function parseDecimal(text: string): number | undefined {
  const value = parsePlain(text, 0, text.length) ?? (DECIMAL.test(text) ? Number(text) : Number.NaN);
  return Number.isFinite(value) ? value : undefined;
}

/** Reads part of a text quickly, if it is a few digits with at most a point among them. Nearly every reading is. */
export function parsePlain(text: string, from: number, to: number): number | undefined {
  if (to <= from || to - from > EXACT_DIGITS) return undefined;
  let whole = 0;
  let divisor = 0;
  for (let i = from; i < to; i++) {
    const digit = text.charCodeAt(i) - ZERO;
    if (digit >= 0 && digit <= 9) {
      whole = 10 * whole + digit;
      divisor *= 10;
    } else if (text[i] === '.' && divisor === 0 && i > from && i < to - 1) {
      divisor = 1;
    } else {
      return undefined;
    }
  }
  return whole / (divisor || 1);
}
